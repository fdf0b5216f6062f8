import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Butler } from "@skyloom/api";
import { simulateSurvey } from "@skyloom/simulate";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom } from "#test/cli";
import { runDocExamples } from "#test/doc-examples";
import { assertNear } from "#test/near";
import { scratchFolder } from "#test/scratch";

const folder = scratchFolder();
const repo = join(folder, "demo", "repo");
let truth: ReturnType<typeof simulateSurvey>;

test.before(() => {
  const small = { bands: ["r", "i"], nights: 1, visitsPerBandAndNight: 3, detectors: 1, detectorWidth: 320 };
  truth = simulateSurvey(join(folder, "demo"), small);
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, truth.rawFolder);
  skyloom("ingest", "refcat", repo, truth.referenceFile);
  skyloom("run", repo, "survey", "-j", "2");
});

test("the survey pipeline scales each frame by its FGCM calibration, not by its own", async () => {
  const butler = await Butler.open(repo);
  const [{ dataId }] = await butler.queryDatasets("forced_src");
  const { psfFlux, instFlux, at } = firstSource(await butler.get("forced_src", dataId));
  const fgcm = await butler.get("fgcmPhotoCalib", dataId);
  const own = await butler.get("calexp.photoCalib", dataId);
  const warp = await butler.get("deepCoadd_directWarp", dataId);
  await butler.close();
  assert.is.not(fgcm.calibrationMean, own.calibrationMean);
  assertNear(psfFlux / instFlux, fgcm.getLocalCalibration(at), 1e-9);
  assertNear(warp.photoCalib.calibrationErr, fgcm.calibrationErr / fgcm.calibrationMean, 1e-12);
});

function firstSource(sources) {
  const row = sources.row(0);
  const at = { x: row.base_TransformedCentroid_x, y: row.base_TransformedCentroid_y };
  return { psfFlux: row.base_PsfFlux_flux, instFlux: row.base_PsfFlux_instFlux, at };
}

test("the tutorial selects the survey's stars and draws them", () => {
  const printed = runDocExamples("docs/tutorial.md", folder);
  const observed = truth.frames.flatMap(({ sources }) => sources.map(({ object }) => object));
  const trueStars = new Set(observed.filter((object) => !object.galaxy)).size;
  const stars = Number(/(\d+) stars/.exec(printed)[1]);
  assert.ok(stars > 0.6 * trueStars && stars <= trueStars, `${stars} of ${trueStars} stars`);
  assert.match(printed, /(\d+) rows in r, \1 in i/);
  assert.match(printed, "base_PsfFlux_instFluxErr: ");
  assert.match(printed, "unit of the PSF flux: count");
  assert.match(readFileSync(join(folder, "diagram.svg"), "utf8"), "r - i (mag)");
  assert.match(readFileSync(join(folder, "objects.csv"), "utf8"), /^objectId,.*,r_psfFlux,/);
});

test.run();
