import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readTableFile } from "@skyloom/fits";
import { iqrSigma, median } from "@skyloom/numeric";
import { Butler } from "skyloom";
import {
  AstrometryTask,
  Exposure,
  ingestRefcat,
  PhotoCalTask,
  ReferenceLoader,
  separationArcsec,
  Wcs,
} from "skyloom/science";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertBelow, assertNear } from "#test/near";
import { dataPath, hasData, needing } from "#test/needs";
import { scratchFolder } from "#test/scratch";

const withData = needing(test, hasData("lsst-photocal-cfht"), "lsst-photocal-cfht");
const cfht = (name: string) => dataPath("lsst-photocal-cfht", name);

async function loadCase() {
  const butler = await Butler.create(join(scratchFolder(), "repo"));
  await ingestRefcat(butler, cfht("refcat-htm8"));
  const shards = await Promise.all((await butler.queryDatasets("refcat")).map((ref) => butler.read(ref)));
  await butler.close();
  const expected = JSON.parse(readFileSync(cfht("expected.json"), "utf8"));
  return {
    expected,
    refObjLoader: new ReferenceLoader(shards),
    sourceCat: await readTableFile(cfht("v695833-e0-c000.xy.fits")),
    exposureWith: ({ header }) => new Exposure({ ...expected.bbox, band: "i", wcs: Wcs.fromHeader(header) }),
  };
}

withData("Rubin's own test of PhotoCalTask passes, with and without a colour term", async () => {
  const { expected, refObjLoader, sourceCat, exposureWith } = await loadCase();
  const { zeroPoint, tolerance, minUsedInFit, maxIqrSigma, maxMedianAbsDiff } = expected.lsstTest;
  const sources = sourceCat.withColumns({ base_PsfFlux_instFluxErr: new Float64Array(sourceCat.numRows).fill(1) });
  const config = {
    matchRadius: 0.5,
    "referenceSelector.magLimit.maximum": 22,
    "sourceSelector.science.doUnresolved": false,
    "sourceSelector.science.flags.bad": ["edge", "interpolated", "saturated"].map(
      (name) => `base_PixelFlags_flag_${name}`,
    ),
  };
  const calibrate = (more = {}) =>
    new PhotoCalTask({ refObjLoader, config: { ...config, ...more } }).run(exposureWith(expected.fittedWcs), sources);

  const { photoCalib, zp, ngood, matches } = calibrate();
  assertNear(photoCalib.zeroPoint, zeroPoint, tolerance);
  assert.ok(ngood >= minUsedInFit);
  assertBelow(iqrSigma(matches.numbers("residual")), maxIqrSigma);
  assertBelow(median(matches.numbers("residual").map(Math.abs)), maxMedianAbsDiff);
  assertNear(calibrate({ colorterms: { i: { primary: "i", secondary: "z", c0: 1 } } }).zp, zp + 1, 1e-9);
});

withData("astrometry finds the real distortion from a neighbouring visit's header", async () => {
  const { expected, refObjLoader, sourceCat, exposureWith } = await loadCase();
  const { exposure, matches, scatterOnSky } = new AstrometryTask({ refObjLoader }).run(
    sourceCat,
    exposureWith(expected.roughWcs),
  );
  assert.ok(matches.filter(matches.flags("used")).numRows > 50);
  assertBelow(scatterOnSky, 0.05);
  for (const [x, y, ra, dec] of expected.fittedWcs.pixelToSky)
    assertBelow(separationArcsec(exposure.wcs.pixelToSky(x, y), { ra, dec }), 0.15);
});

test.run();
