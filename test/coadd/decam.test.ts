import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Butler } from "@skyloom/api";
import { nanojanskyToMagnitude } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom } from "#test/cli";
import { assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { objectRows, rowsNear } from "./objects.ts";

/** 2 arcsec, in the pixels of both the frames and the coadds. */
const RADIUS_PX = 7.625;
const APERTURE = "base_CircularApertureFlux_7_625";
const withData = needing(test, hasData("decam-cutouts"), "decam-cutouts");

withData("with the survey's zero points and WCS, a galaxy has its published flux on each frame and coadd", async () => {
  const expected = JSON.parse(readFileSync(dataPath("decam-cutouts", "expected.json"), "utf8"));
  const frames = Object.entries(expected.frames);
  const folder = scratchFolder({
    "log.csv": `file,zeroPoint\n${frames.map(([file, { zeroPoint }]) => `${file},${zeroPoint}`).join("\n")}`,
  });
  const repo = join(folder, "repo");
  const radii = ["forcedPhotCoadd", "forcedPhotCcd"].flatMap((label) => [
    "-c",
    `${label}:measurement.plugins.base_CircularApertureFlux.radii=[${RADIUS_PX}, 12]`,
  ]);
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, dataPath("decam-cutouts"), "--log", join(folder, "log.csv"));
  skyloom("run", repo, "precalibrated", "-j", "1");
  skyloom("run", repo, "coadd", "-j", "1", ...radii);

  const butler = await Butler.open(repo);
  const [[ra, dec]] = expected.positions;
  const primary = (await objectRows(butler)).filter((row) => row.detect_isPrimary);
  const [galaxy, ...doubles] = rowsNear(primary, { ra, dec }, 1);
  assert.equal([galaxy.refExtendedness, doubles.length], [1, 0]);
  const rowOf = (table) => table.row(table.ids("id").indexOf(galaxy.objectId));

  for (const [band, magnitude] of Object.entries({ g: 20.0, r: 18.69, z: 17.84 })) {
    const flux = rowOf(await butler.get("deepCoadd_forced_src", { band }))[`${APERTURE}_instFlux`];
    assertNear(nanojanskyToMagnitude(flux), magnitude, 0.1, `coadd in ${band}:`);
  }

  const forced = await butler.queryDatasets("forced_src");
  assert.is(forced.length, frames.length);
  for (const dataset of forced) {
    const { photoCalib, background } = await butler.get("calexp", dataset.dataId);
    const [file, published] = frames.find(([, frame]) => Math.abs(frame.zeroPoint - photoCalib.zeroPoint) < 1e-6);
    const row = rowOf(await butler.read(dataset));
    const sky = background.at(row.base_TransformedCentroid_x, row.base_TransformedCentroid_y);
    const onGivenSky = row[`${APERTURE}_instFlux`] + (sky - published.sky) * Math.PI * RADIUS_PX ** 2;
    assertNear(onGivenSky / published.forced[0].flux, 1, 0.01, file);
  }
  await butler.close();
});

test.run();
