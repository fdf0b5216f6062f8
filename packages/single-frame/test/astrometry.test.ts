import { createLogger, Random } from "@skyloom/base";
import { applyProperMotion, Circle, julianYearToMjd, Wcs } from "@skyloom/sky";
import { ReferenceLoader } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { Task } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { AstrometryTask, BadAstrometryFit } from "../src/index.ts";
import { starField, worstMissArcsec, ZERO_POINT } from "./star-field.ts";

function solve(field, config = {}) {
  const warnings = [];
  const log = createLogger((level, message) => level === "warn" && warnings.push(message));
  const task = new AstrometryTask({ refObjLoader: field.refObjLoader, config, log });
  const result = task.run(field.sourceCat, field.exposure);
  return { ...result, task, warnings, missArcsec: worstMissArcsec(result.exposure.wcs, field.wcs, field.exposure) };
}

const withCatalog = (field, refCat) => ({ ...field, refObjLoader: new ReferenceLoader([refCat]) });

const lostPointing = (random) => ({
  offsetArcsec: random.uniform(0, 600),
  rotationDeg: random.uniform(-180, 180),
  mirrored: random.uniform() < 0.5,
  scaleRatio: random.uniform(0.94, 1.06),
});

const HARD_FIELDS = {
  "an ordinary field": {},
  "a field across RA 0": { center: { ra: 0.01, dec: -30 } },
  "a field on the pole": { center: { ra: 10, dec: 89.98 } },
  "corners distorted by 90 pixels": { distortionPx: 90 },
  "distortion with 25 stars": { distortionPx: 15, catalogued: [0, 25] },
  "a dozen stars": { detected: [0, 12], catalogued: [0, 12] },
  "a far shallower catalogue": { detected: [0, 1500], catalogued: [0, 12] },
  "a catalogue that is mostly saturated": { catalogued: [0, 30], saturated: 20 },
  "a far deeper catalogue": { detected: [0, 20], catalogued: [0, 1000] },
  "a frame that has lost its bright stars": { detected: [150, 400], catalogued: [0, 500] },
  "a catalogue that lacks the bright stars": { catalogued: [60, 500] },
  "a catalogue of one star in ten": { completeness: 0.1, catalogued: [0, 300] },
  "another band": { colorScatterMag: 1.5 },
  "twice as many artefacts as stars": { spurious: 600 },
  "a crowded cluster": { clustered: 0.8, detected: [0, 2000], catalogued: [0, 1000], distortionPx: 10 },
  "a field of two arcminutes": {
    width: 500,
    height: 500,
    pixelScaleArcsec: 0.25,
    detected: [0, 25],
    catalogued: [0, 40],
  },
  "a field of eight degrees": { pixelScaleArcsec: 15, catalogRadiusArcsec: 25_000, distortionPx: 20 },
};

for (const [name, options] of Object.entries(HARD_FIELDS)) {
  test(`solves from any pointing, rotation and parity: ${name}`, () => {
    for (const seed of [`${name} 1`, `${name} 2`]) {
      const field = starField(seed, { ...lostPointing(new Random(seed)), ...options });
      assertBelow(solve(field).missArcsec / field.wcs.pixelScaleArcsec(), 0.4, `${seed}: pixels`);
    }
  });
}

test("a frame with only a pointing solves though its scale leaves out the binning or a reducer", () => {
  for (const scaleRatio of [0.5, 0.7]) {
    const field = starField(7, { ...lostPointing(new Random(7)), scaleRatio });
    const exposure = field.exposure.with({ metadata: { wcsOrigin: "pointing" } });
    const { missArcsec, warnings } = solve({ ...field, exposure });
    assertBelow(missArcsec, 0.1);
    assert.match(warnings.join(), "pixelScale: 0.400");
  }
});

test("the result has the matches, the flags and coordinates from the new WCS", () => {
  const field = starField(1, { offsetArcsec: 100 });
  const { exposure, sourceCat, matches, refCat, scatterOnSky, matchMeta, task } = solve(field);
  const used = matches.filter(matches.flags("used"));
  assert.ok(used.numRows > 150);
  assert.equal(
    sourceCat.filter(sourceCat.flags("calib_astrometry_used")).ids("id").toSorted(),
    used.ids("sourceId").toSorted(),
  );
  assertNear(scatterOnSky * 1000, used.numbers("separationMas").toSorted()[used.numRows >> 1], 1);
  const { coord_ra, coord_dec, slot_Centroid_x, slot_Centroid_y } = sourceCat.row(0);
  assert.equal({ ra: coord_ra, dec: coord_dec }, exposure.wcs.pixelToSky(slot_Centroid_x, slot_Centroid_y));
  assert.is(refCat.numRows, field.refObjLoader.loadPixelBox(exposure.bbox, field.wcs).refCat.numRows);
  assertNear(matchMeta.dec, 20, 1e-3);
  assertNear(task.getFullMetadata().get("astrometry:matcher.offsetArcsec"), 100, 0.1);
});

test("the order is what the stars call for, and a limit that is too low fails", async () => {
  assertBelow(solve(starField(2)).task.metadata.get("order"), 2);
  const distorted = starField(2, { distortionPx: 40 });
  assert.is(solve(distorted).task.metadata.get("order"), 3);
  await assertRefused(() => solve(distorted, { "wcsFitter.order": 1 }), "maxMeanDistanceArcsec");
});

test("a header's own distortion is kept when the stars are too few to measure it", () => {
  const field = starField(3, { distortionPx: 40, catalogued: [0, 7] });
  const wcs = new Wcs({ ...field.wcs.definition, crval: [150.03, 20.02] });
  assertBelow(solve({ ...field, exposure: field.exposure.with({ wcs }) }).missArcsec, 0.05);
});

test("stars near a lattice are not matched one cell over", () => {
  const field = starField(12);
  const random = new Random(12);
  const rows = [...Array(100).keys()];
  const x = rows.map((i) => 100 + 190 * (i % 10) + random.uniform(-8, 8));
  const y = rows.map((i) => 80 + 145 * Math.floor(i / 10) + random.uniform(-8, 8));
  const sourceCat = field.sourceCat.take(rows).withColumns({ slot_Centroid_x: x, slot_Centroid_y: y });
  const { ra, dec } = field.wcs.pixelsToSky(x, y);
  const r_flux = sourceCat.numbers("base_PsfFlux_instFlux");
  const refCat = field.refCat.take(rows).withColumns({ coord_ra: ra, coord_dec: dec, r_flux });
  const exposure = field.exposure.with({ wcs: field.wcs.shifted(190, 0) });
  assertBelow(solve(withCatalog({ ...field, sourceCat, exposure }, refCat)).missArcsec, 0.01);
});

test("repeated rows do no harm, and an empty frame is refused", async () => {
  const field = starField(13, { rotationDeg: 50 });
  const twice = (table) => Table.concat([table, table]);
  assertBelow(
    solve(withCatalog({ ...field, sourceCat: twice(field.sourceCat) }, twice(field.refCat))).missArcsec,
    0.02,
  );
  await assertRefused(() => solve({ ...field, sourceCat: field.sourceCat.take([]) }), "too few good sources");
});

test("proper motions are applied", () => {
  const field = starField(4);
  const rows = field.refCat.rows();
  const earlier = rows.map(({ coord_ra: ra, coord_dec: dec }) => applyProperMotion({ ra, dec }, 50, -30, -20));
  const refCat = field.refCat.withColumns({
    coord_ra: earlier.map(({ ra }) => ra),
    coord_dec: earlier.map(({ dec }) => dec),
    pm_ra: rows.map(() => 50),
    pm_dec: rows.map(() => -30),
    epoch: rows.map(() => field.exposure.visitInfo.mjdTai + julianYearToMjd(1980) - julianYearToMjd(2000)),
  });
  assertBelow(solve(withCatalog(field, refCat)).missArcsec, 0.02);
});

test("a pair whose brightness disagrees is rejected, unless that is turned off", () => {
  const field = starField(5);
  const victim = solve(field).matches.row(20).refId;
  const r_flux = field.refCat
    .numbers("r_flux")
    .map((flux, row) => (field.refCat.ids("id")[row] === victim ? 5 * flux : flux));
  const isUsed = (config) =>
    solve(withCatalog(field, field.refCat.withColumns({ r_flux })), config)
      .matches.rows()
      .find(({ refId }) => refId === victim).used;
  assert.equal([isUsed({}), isUsed({ doMagnitudeOutlierRejection: false })], [false, true]);
});

test("culling by a fiducial zero point finds a catalogue far fainter than the frame's bright stars", async () => {
  const field = starField(6, {
    detected: [0, 3000],
    catalogued: [1500, 3000],
    catalogRadiusArcsec: 600,
    rotationDeg: 70,
  });
  const config = { doFiducialZeroPointCull: true, cullMagBuffer: 0.05 };
  assertBelow(solve(field, { ...config, fiducialZeroPoint: { r: ZERO_POINT - 5 } }).missArcsec, 0.05);
  await assertRefused(() => solve(field, config), "astrometry:fiducialZeroPoint");
});

test("the search keeps to its limits and to the region that it is given", async () => {
  const field = starField(7, { offsetArcsec: 1500, catalogRadiusArcsec: 2500, detected: [0, 30], catalogued: [0, 30] });
  await assertRefused(() => solve(field), "no pattern", /\d+ sources/, "astrometry:maxOffsetArcsec");
  assertBelow(solve(field, { maxOffsetArcsec: 1600 }).missArcsec, 0.1);
  const small = { detected: [0, 30], catalogued: [0, 30] };
  await assertRefused(
    () => solve(starField(7, { ...small, mirrored: true }), { "matcher.allowMirror": false }),
    "no pattern",
  );
  await assertRefused(
    () => solve(starField(7, { ...small, rotationDeg: 30 }), { "matcher.maxRotationDeg": 5 }),
    "no pattern",
  );
  const { exposure, sourceCat, refObjLoader } = starField(7, small);
  const elsewhere = new Circle({ ra: 10, dec: 10 }, 1);
  await assertRefused(() => new AstrometryTask({ refObjLoader }).run(sourceCat, exposure, elsewhere), "has no stars");
});

test("a poor fit throws BadAstrometryFit, which carries an exposure with no WCS", () => {
  assert.throws(
    () => solve(starField(8, { catalogErrorArcsec: 0.6 })),
    (error) =>
      error instanceof BadAstrometryFit &&
      /fits poorly/.test(error.message) &&
      error.exposure.wcs === undefined &&
      error.sourceCat.numbers("coord_ra").every(Number.isNaN),
  );
  assertBelow(solve(starField(8, { catalogErrorArcsec: 0.6 }), { maxMeanDistanceArcsec: 1 }).missArcsec, 0.5);
});

test("stars in one corner give a warning, or a failure if they cannot fix the rest", async () => {
  const inCorner = (field, size) => {
    const { sourceCat } = field;
    const [x, y] = [sourceCat.numbers("slot_Centroid_x"), sourceCat.numbers("slot_Centroid_y")];
    return { ...field, sourceCat: sourceCat.filter((row) => x[row] < size && y[row] < size) };
  };
  assert.match(solve(inCorner(starField(9), 700)).warnings.join(), "extrapolated");
  const noisy = starField(9, {
    detected: [0, 2000],
    catalogued: [0, 2000],
    catalogErrorArcsec: 0.2,
    catalogRadiusArcsec: 600,
  });
  await assertRefused(() => solve(inCorner(noisy, 180)), "underdetermined");
  await assertRefused(() => solve(starField(9), { minMatches: 1000 }), "fewer than 1000");
});

test("forceKnownWcs matches without fitting, and warns if the stars disagree", () => {
  const field = starField(10, { offsetArcsec: 0.2 });
  const { exposure, scatterOnSky, matches, warnings } = solve(field, { forceKnownWcs: true });
  assert.equal([exposure.wcs === field.exposure.wcs, scatterOnSky, warnings], [true, null, []]);
  assert.ok(matches.numRows > 150);
  assert.match(solve(starField(10, { offsetArcsec: 30 }), { forceKnownWcs: true }).warnings.join(), "few stars match");
});

test("the matcher can be retargeted, and a loader is required", async () => {
  class BlindMatcherTask extends Task {
    run() {
      return [];
    }
  }
  const field = starField(11);
  await assertRefused(() => solve(field, { matcher: { target: BlindMatcherTask } }), "no pattern");
  await assertRefused(() => new AstrometryTask().run(field.sourceCat, field.exposure), "setRefObjLoader");
});

test.run();
