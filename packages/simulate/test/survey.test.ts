import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { withFits } from "@skyloom/fits";
import { median } from "@skyloom/numeric";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scratchFolder } from "#test/scratch";
import { simulateSurvey } from "../src/index.ts";

const small = { bands: ["g", "r"], nights: 2, visitsPerBandAndNight: 1, detectorWidth: 128 };

test("a survey's files hold the counts that its truth says", () => {
  const { rawFolder, referenceFile, frames } = simulateSurvey(scratchFolder(), small);
  assert.is(readdirSync(rawFolder).length, 4 + 12);
  assert.is(frames.length, 8);
  assert.ok(frames.some(({ cloudMag }) => cloudMag > 0.1) && frames.some(({ cloudMag }) => cloudMag === 0));
  assert.match(readFileSync(referenceFile, "utf8"), /^id,ra,dec,g,g_err,r,r_err,/);

  const [frame] = frames;
  withFits(join(rawFolder, "science-1001.fits"), (file) => {
    assert.is(file.hdu(0).header.string("DATE-OBS").replace(/\D/g, ""), String(frame.visit));
    const { data, width } = file.hdu("CCD0").readImage({ as: "float32" });
    const bias = median(data.filter((_, i) => i % width >= 128));
    const sky = median(data.filter((_, i) => i % width < 128)) - bias;
    assert.ok(Math.abs(sky / frame.skyCounts - 1) < 0.06, `sky ${sky}, not ${frame.skyCounts}`);
    const brightest = frame.sources.reduce((a, b) => (a.instFlux > b.instFlux ? a : b));
    assert.ok(data[Math.round(brightest.y) * width + Math.round(brightest.x)] - bias > brightest.instFlux / 50);
  });
});

test("the target is well above the horizon wherever it is on the sky", () => {
  for (const dec of [-89.9, 0, 60]) {
    const { frames } = simulateSurvey(scratchFolder(), { ...small, center: { ra: 0, dec }, detectorWidth: 32 });
    assert.ok(frames.every(({ airmass }) => airmass >= 1 && airmass < 2.5));
  }
});

test.run();
