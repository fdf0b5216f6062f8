import { join } from "node:path";
import { Butler } from "@skyloom/api";
import { madSigma, mean, median, standardDeviation } from "@skyloom/numeric";
import { MaskPlane, nanojanskyToMagnitude } from "@skyloom/survey";
import { readTextTable } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloom, skyloomJson } from "#test/cli";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";
import { sumInCircle } from "#test/sum-in-circle";
import { objectRows, rowsNear } from "./objects.ts";

const BANDS = ["g", "r", "i"];
const withData = needing(test, hasData("sdss-stripe82"), "sdss-stripe82");
const repo = join(scratchFolder(), "repo");
let butler: Butler;

withData("the survey pipeline runs on frames that need no calibration frames", async () => {
  skyloom("init", repo);
  skyloom("ingest", "frames", repo, dataPath("sdss-stripe82", "frames"), "--instrument", "sdss");
  skyloom("ingest", "refcat", repo, dataPath("sdss-stripe82", "refcat.csv"));
  const { tasks } = skyloomJson("run", repo, "survey", "-j", "2");
  assert.equal([tasks.makeWarp.executed, tasks.assembleCoadd.executed, tasks.makeObjectTable.executed], [6, 3, 1]);
  butler = await Butler.open(repo);
});

withData("warps and light curves are on FGCM's calibration, not on each frame's own", async () => {
  const [{ dataId }] = await butler.queryDatasets("forced_src");
  const fgcm = await butler.get("fgcmPhotoCalib", dataId);
  const own = await butler.get("calexp.photoCalib", dataId);
  assert.is.not(fgcm.calibrationMean, own.calibrationMean);
  const source = (await butler.get("forced_src", dataId)).row(0);
  const position = { x: source.base_TransformedCentroid_x, y: source.base_TransformedCentroid_y };
  assertNear(source.base_PsfFlux_flux / source.base_PsfFlux_instFlux, fgcm.getLocalCalibration(position), 1e-9);
  const { calibrationErr } = await butler.get("deepCoadd_directWarp.photoCalib", dataId);
  assertNear(calibrationErr, fgcm.calibrationErr / fgcm.calibrationMean, 1e-12);
});

withData("bright reference stars are found once each, with magnitudes that are unbiased and tight", async () => {
  const primary = (await objectRows(butler)).filter((row) => row.detect_isPrimary);
  const { wcs, psf } = await butler.get("deepCoadd", { filter: "r", tract: 0, patch: "1,1" });
  const covered = (await readTextTable(dataPath("sdss-stripe82", "refcat.csv"))).rows().filter(({ ra, dec }) => {
    const { x, y } = wcs.skyToPixel(ra, dec);
    return psf.inputsAt(x, y).length > 0;
  });
  const counts = covered.filter((star) => star.r < 20).map((star) => rowsNear(primary, star, 1).length);
  assert.ok(counts.length > 60 && counts.filter((count) => count === 1).length >= 0.95 * counts.length);
  assert.is(Math.max(...counts), 1);

  for (const band of BANDS) {
    // The survey has interpolated over the cores of brighter stars, and the catalogue's fainter ones are noisy.
    const stars = covered.filter((star) => star[band] > 16 && star[`${band}_err`] < 0.03);
    const residuals = stars.flatMap((star) =>
      rowsNear(primary, star, 1)
        .filter((row) => !row[`${band}_psfFlux_flag`])
        .map((row) => nanojanskyToMagnitude(row[`${band}_psfFlux`]) - star[band]),
    );
    assert.ok(residuals.length > 20);
    assertNear(mean(residuals), 0, 0.02, `bias in ${band}:`);
    assertBelow(Math.max(standardDeviation(residuals), madSigma(residuals)), 0.03, `scatter in ${band}:`);
  }
});

/** The variance of an aperture on blank sky: as the apertures on a grid scatter, and as the variance plane says. */
function skyVariance(exposure, scale = 1) {
  const apertures = [];
  for (let y = exposure.y0 + 20; y < exposure.y0 + exposure.height - 20; y += 18) {
    for (let x = exposure.x0 + 20; x < exposure.x0 + exposure.width - 20; x += 18) {
      apertures.push(sumInCircle(exposure, { x, y }, 4));
    }
  }
  const blank = apertures.filter(({ bits }) => !(bits & (MaskPlane.DETECTED | MaskPlane.NO_DATA)));
  return {
    measured: (scale * madSigma(blank.map(({ sum }) => sum))) ** 2,
    stated: scale ** 2 * median(blank.map(({ variance }) => variance)),
  };
}

withData("the noise in an aperture on blank sky is what the two epochs predict", async () => {
  for (const band of BANDS) {
    const inputs = [];
    for (const { dataId } of await butler.queryDatasets("calexp", { where: "band = :band", bind: { band } })) {
      const { calibrationMean } = await butler.get("fgcmPhotoCalib", dataId);
      inputs.push(skyVariance(await butler.get("calexp", dataId), calibrationMean));
    }
    const coadd = skyVariance(await butler.get("deepCoadd_calexp", { band }));
    const overPredicted = (kind) => Math.sqrt(coadd[kind] * (1 / inputs[0][kind] + 1 / inputs[1][kind]));
    assertNear(overPredicted("measured"), 1, 0.1, `scatter in ${band}:`);
    assertNear(overPredicted("stated"), 1, 0.02, `variance plane in ${band}:`);
  }
});

test.after(() => butler?.close());
test.run();
