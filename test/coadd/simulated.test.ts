import { join } from "node:path";
import { Butler } from "@skyloom/api";
import { Random } from "@skyloom/base";
import { median, standardDeviation } from "@skyloom/numeric";
import { TangentPlane } from "@skyloom/sky";
import { magnitudeToNanojansky } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { skyloomJson } from "#test/cli";
import { assertNear } from "#test/near";
import { scratchFolder } from "#test/scratch";
import { trueCalexp } from "#test/true-calexp";
import { addCalexps } from "./calexp-repo.ts";
import { objectRows, rowsNear } from "./objects.ts";

// A field on the north pole, cut into small tracts and patches so that many objects are near their borders.
const center = { ra: 0, dec: 89.99 };
const plane = new TangentPlane(center);
const SMALL_TRACTS = ["patchSize=260", "patchesPerSide=2", "patchBorder=30", "centerRa=45", "centerDec=89.97"].flatMap(
  (set) => ["-c", `makeSkyMap:${set}`],
);
const SIDE = 17;
const VARIABLE_VISIT = 5;

const random = new Random(7);
const objects = Array.from({ length: SIDE * SIDE }, (_, index) => {
  const offsetDeg = (step) => ((step - (SIDE - 1) / 2) * 10.5 + random.uniform(-1.5, 1.5)) / 3600;
  const kind = ["galaxy", "dropout"][index % 11] ?? "star";
  const r = kind === "galaxy" ? 19 : random.uniform(18.5, 20.7);
  return {
    id: BigInt(index),
    ...plane.deproject(offsetDeg(index % SIDE), offsetDeg(Math.floor(index / SIDE))),
    kind,
    mag: { r, g: kind === "dropout" ? 40 : r + 0.3 },
    galaxy: kind === "galaxy" ? { halfLightRadiusArcsec: 0.9, axisRatio: 0.6, positionAngleDeg: 7 * index } : undefined,
  };
});
const ofKind = (wanted) => objects.filter(({ kind }) => kind === wanted);
const variable = objects[150];

function frameOf(visit: number, band: string, changes = {}) {
  return trueCalexp({
    seed: visit,
    center: plane.deproject(random.normal(0, 0.0005), random.normal(0, 0.0005)),
    objects,
    band,
    width: 560,
    height: 560,
    rotationDeg: 90 * visit + random.normal(0, 2),
    zeroPoint: random.uniform(28.3, 28.7),
    distortionPixels: 1,
    seeing: { fwhmPixels: random.uniform(2.6, 3.8), beta: 4.5 },
    dimming: (object) => (object === variable && visit === VARIABLE_VISIT ? 0.5 : 0),
    ...changes,
  });
}

const repo = join(scratchFolder(), "repo");
const runCoadd = () => skyloomJson("run", repo, "coadd", "-j", "1", ...SMALL_TRACTS);
let butler: Butler;
let rows: Record<string, number>[];
let primary: Record<string, number>[];
const rowOf = (object) => rowsNear(primary, object, 1)[0];
const steadyStars = () => ofKind("star").filter((star) => star !== variable);

test.before(async () => {
  butler = await Butler.create(repo);
  const trails = [{ x: 250, y: 270, angleDeg: 33, peakCounts: 120 }];
  await addCalexps(butler, {
    1: frameOf(1, "g"),
    2: frameOf(2, "g"),
    3: frameOf(3, "r", { trails }),
    4: frameOf(4, "r"),
    5: frameOf(5, "r"),
  });
  runCoadd();
  rows = await objectRows(butler);
  primary = rows.filter((row) => row.detect_isPrimary);
});

test.after(() => butler.close());

test("each object is primary exactly once, across patches and tracts, and the trail has left none", () => {
  for (const object of objects) assert.is(rowsNear(primary, object, 1).length, 1, `object ${object.id}`);
  assert.ok(primary.length <= objects.length + 3, `${primary.length - objects.length} false objects`);
  const copiesOf = (object) => rowsNear(rows, object, 1).filter((row) => row.deblend_nChild === 0);
  const spanning = (key) => objects.filter((object) => new Set(copiesOf(object).map(key)).size > 1).length;
  assert.ok(spanning((row) => row.tract) > 20 && spanning((row) => row.patch) > 20);
  assert.is(new Set(rows.map((row) => row.objectId)).size, rows.length);
});

test("fluxes are unbiased, and their errors match their scatter", () => {
  for (const band of ["g", "r"]) {
    for (const flux of ["psfFlux", "ap06Flux"]) {
      const pairs = steadyStars().map((star) => [rowOf(star), magnitudeToNanojansky(star.mag[band])]);
      const ratio = median(pairs.map(([row, truth]) => row[`${band}_${flux}`] / truth));
      const pulls = pairs.map(([row, truth]) => (row[`${band}_${flux}`] - ratio * truth) / row[`${band}_${flux}Err`]);
      assertNear(standardDeviation(pulls), 1, 0.15, `${band}_${flux} pulls:`);
      if (flux === "psfFlux") assertNear(ratio, 1, 0.005, `${band}_${flux}:`);
    }
  }
});

test("galaxies are told from stars, and their model flux holds the light that the PSF flux misses", () => {
  const galaxies = ofKind("galaxy").map(rowOf);
  assert.ok(galaxies.every((row) => row.refExtendedness === 1));
  assert.ok(steadyStars().filter((star) => rowOf(star).refExtendedness === 0).length > 0.95 * steadyStars().length);
  assertNear(median(galaxies.map((row) => row.g_cModelFlux)) / magnitudeToNanojansky(19.3), 1, 0.05);
  assert.ok(median(galaxies.map((row) => row.g_psfFlux / row.g_cModelFlux)) < 0.7);
});

test("an object that one band lacks is measured there all the same, and negative fluxes are kept", async () => {
  const dropouts = ofKind("dropout").map(rowOf);
  assert.ok(dropouts.every((row) => row.refBand === "r" && !row.g_psfFlux_flag));
  assert.ok(dropouts.every((row) => Math.abs(row.g_psfFlux) < 4 * row.g_psfFluxErr));
  assert.ok(dropouts.filter((row) => row.g_psfFlux < 0).length > dropouts.length / 4);

  const where = { tract: 0, patch: "1,1" };
  const reference = await butler.get("deepCoadd_ref", { filter: "g^r", ...where });
  for (const filter of ["g", "r"]) {
    assert.equal((await butler.get("deepCoadd_forced_src", { filter, ...where })).ids("id"), reference.ids("id"));
  }
});

test("a light curve has each frame once, and shows a variable star's dip", async () => {
  const { objectId, tract } = rowOf(variable);
  const curves = (await butler.get("forcedSourceTable", { tract })).rows();
  const curve = curves.filter((row) => row.objectId === objectId);
  assert.equal(
    curve.map((row) => row.mjdTai),
    [60_001, 60_002, 60_003, 60_004, 60_005],
  );
  for (const { visit, band, psfFlux, psfFluxErr } of curve) {
    const dip = Number(visit) === VARIABLE_VISIT ? 0.5 : 0;
    assertNear(psfFlux, magnitudeToNanojansky(variable.mag[band] + dip), 4 * psfFluxErr);
  }
});

test("a coadd lists its inputs, and which of them had an artefact", async () => {
  const inputs = (await butler.get("deepCoadd_inputs", { band: "r", tract: 0, patch: 0 })).rows();
  const clipped = [];
  for (const dataset of await butler.queryDatasets("deepCoadd_inputs")) {
    clipped.push(...(await butler.read(dataset)).rows().filter((row) => row.clippedPixels > 0));
  }
  assert.equal(
    inputs.map((row) => row.visit),
    [3n, 4n, 5n],
  );
  assert.equal([...new Set(clipped.map((row) => row.visit))], [3n]);
});

test("running again does nothing, and one more visit redoes only the patches that it touches", async () => {
  assert.is(runCoadd().executed, 0);
  const before = await butler.get("skyMap");
  const small = frameOf(6, "r", { width: 90, height: 90, center: plane.deproject(0.012, 0.012) });
  await addCalexps(butler, { 6: small });
  const { tasks } = runCoadd();
  const touched = (await butler.queryDatasets("deepCoadd_directWarp", { where: "visit = 6" })).length;
  assert.ok(touched >= 1 && touched <= 4 && tasks.mergeDetections.total > 6);
  assert.is(tasks.makeWarp.executed, touched);
  for (const label of ["assembleCoadd", "detection", "mergeDetections", "mergeMeasurements"]) {
    assert.is(tasks[label].executed, touched, label);
  }
  assert.equal((await butler.get("skyMap")).toJSON(), before.toJSON());
});

test.run();
