import { join } from "node:path";
import { groupBy } from "@skyloom/base";
import { readTableFile } from "@skyloom/fits";
import { madSigma, median } from "@skyloom/numeric";
import { encircledFraction, simulateSurvey } from "@skyloom/simulate";
import { SkyIndex } from "@skyloom/sky";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom } from "#test/cli";
import { runDocExamples } from "#test/doc-examples";
import { assertBelow, assertNear } from "#test/near";
import { scratchFolder } from "#test/scratch";

const folder = scratchFolder();
const repo = join(folder, "repo");
const CALIBRATION_RADIUS_PX = 12;

function saved(datasetType) {
  const path = join(folder, `${datasetType}.fits`);
  skyloom("get", repo, datasetType, "--to", path);
  return readTableFile(path);
}

test("raw frames go through process-ccd and fgcm to the true zero points and magnitudes", async () => {
  const survey = await simulateSurvey(folder, { bands: ["g", "i"], visitsPerBandAndNight: 2, detectors: 1 });
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, survey.rawFolder);
  skyloom("ingest", "refcat", repo, survey.referenceFile);
  for (const pipeline of ["calibs", "process-ccd"]) skyloom("run", repo, pipeline);
  assert.match(runDocExamples("docs/fgcm.md", folder), /g\s+6/);

  const fitted = new Map((await saved("fgcmZeropoints")).rows().map((row) => [`${row.visit}/${row.detector}`, row]));
  assert.ok(survey.frames.some(({ cloudMag }) => cloudMag > 0.1));
  const errors = survey.frames.map((frame) => {
    const { zpt, band, scaleErr } = fitted.get(`${frame.visit}/${frame.detector}`);
    const inAperture = encircledFraction(frame.psfAt(192, 384), CALIBRATION_RADIUS_PX);
    return { band, scaleErr, error: zpt - frame.zeroPoint - 2.5 * Math.log10(inAperture) };
  });
  for (const [band, frames] of groupBy(errors, (frame) => frame.band)) {
    const offset = median(frames.map(({ error }) => error));
    assertNear(offset, 0, 0.005 + 3 * frames[0].scaleErr, band);
    for (const { error } of frames) assertNear(error, offset, 0.008, band);
  }

  const stars = await saved("fgcmStandardStars");
  const index = new SkyIndex({ ra: stars.numbers("ra"), dec: stars.numbers("dec") }, 1);
  const precise = survey.objects
    .map((object) => ({ object, row: index.nearest(object.ra, object.dec) }))
    .filter(({ row }) => stars.numbers("magErr_i")[row] < 0.015);
  assertBelow(30, precise.length);
  assertBelow(madSigma(precise.map(({ object, row }) => stars.numbers("mag_i")[row] - object.mag.i)), 0.015);
});

test.run();
