import { Random, silentLogger } from "@skyloom/base";
import { separationArcsec, TangentPlane, Wcs } from "@skyloom/sky";
import { PhotoCalib } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { deferredValue, invokeTask, runTask } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { scratchFolder } from "#test/scratch";
import { FgcmBuildStarsTask } from "../src/index.ts";
import { asColumns, matchObservations } from "../src/stars/match-observations.ts";

const BOX = { x0: 0, y0: 0, width: 2001, height: 2001 };
const APERTURE = "base_CircularApertureFlux_12_0";
const CLEAR_FLAGS = ["edge", "saturated", "interpolatedCenter", "crCenter"].map(
  (name) => `base_PixelFlags_flag_${name}`,
);

/** A wide field, whose corner pixels are 2% smaller on the sky than its central one. */
const wideWcs = () =>
  Wcs.fromHeader({
    CTYPE1: "RA---TAN",
    CTYPE2: "DEC--TAN",
    CRVAL1: 0,
    CRVAL2: 0,
    CRPIX1: 1001,
    CRPIX2: 1001,
    CD1_1: -0.005,
    CD2_2: 0.005,
  });

/** The inputs for visits in the given bands. A star is `{ x, y }`, and may give its `flux`, `bands` and `flagged`. */
function framesOf(bands, stars, onRead = (_visit) => {}) {
  const wcs = wideWcs();
  const pairs = [...bands].map((band, visit) => {
    const seen = stars.filter((star) => star.bands?.includes(band) ?? true);
    const each = (value) => seen.map(value);
    const columns = {
      coord_ra: each(({ x, y }) => wcs.pixelToSky(x, y).ra),
      coord_dec: each(({ x, y }) => wcs.pixelToSky(x, y).dec),
      slot_Centroid_x: each(({ x }) => x),
      slot_Centroid_y: each(({ y }) => y),
      [`${APERTURE}_instFlux`]: each(({ flux = 1e5 }) => flux),
      [`${APERTURE}_instFluxErr`]: each(() => 300),
      [`${APERTURE}_flag`]: each(({ flagged = false }) => flagged),
      base_CircularApertureFlux_17_0_instFlux: each(({ flux = 1e5 }) => 1.1 * flux),
      base_LocalBackground_instFlux: each(() => 10),
      base_ClassificationExtendedness_value: each(() => 0),
      detect_isPrimary: each(() => true),
      calib_psf_candidate: each(({ x }) => x === 1000),
      ...Object.fromEntries([...CLEAR_FLAGS, "slot_Centroid_flag"].map((name) => [name, each(() => false)])),
    };
    const table = new Table(columns, { aliases: { slot_CalibFlux: APERTURE } });
    const dataId = { visit, detector: 4, band, physical_filter: `${band}-1` };
    const visitInfo = { mjdTai: 60_000 + visit, exposureTimeSec: 10, airmass: 1.3 };
    const calexp = {
      wcs,
      bbox: BOX,
      visitInfo,
      photoCalib: PhotoCalib.fromZeroPoint(30),
      summary: { psfFwhmArcsec: 0.9 },
    };
    const get = async () => {
      onRead(visit);
      return table;
    };
    return { src: { dataId, records: {}, get }, calexp: deferredValue(calexp, dataId) };
  });
  return { src: pairs.map(({ src }) => src), calexp: pairs.map(({ calexp }) => calexp), refCat: [] };
}

const build = async (inputs, config = {}) => (await runTask(FgcmBuildStarsTask, inputs, { config })).outputs;
const CENTRE = { x: 1000, y: 1000 };

test("matches observations into the right stars, across RA 0 and at the poles", () => {
  const random = new Random(5);
  for (const centre of [
    { ra: 0, dec: 0 },
    { ra: 17, dec: 90 },
    { ra: 200, dec: -90 },
  ]) {
    const plane = new TangentPlane(centre);
    const at = (star, jitter) =>
      plane.deproject((3 * (star % 9) - 12 + jitter()) / 3600, (3 * Math.floor(star / 9) - 12 + jitter()) / 3600);
    const truth = random.shuffled(Array.from({ length: 81 * 12 }, (_, i) => i % 81));
    const { objectOf, positions } = matchObservations(
      asColumns(truth.map((star) => at(star, () => random.uniform(-0.4, 0.4)))),
      1,
    );
    assert.is(positions.length, 81);
    for (const [i, star] of truth.entries())
      assertBelow(
        separationArcsec(
          positions[objectOf[i]],
          at(star, () => 0),
        ),
        0.3,
      );
  }
});

test("applies the Jacobian and the local background, and keeps the visit's facts", async () => {
  const inputs = framesOf("gg", [CENTRE, { x: 2000, y: 2000 }, { x: 5, y: 5, flagged: true }]);
  const { observations, visits } = await build(inputs);
  const [centre, corner] = observations.rows();
  assert.is(observations.numRows, 4);
  assertNear(centre.instMag, -10, 1e-5);
  const cosAngle = Math.cos(Math.atan((Math.hypot(5, 5) * Math.PI) / 180));
  assertNear(corner.instMag - centre.instMag, -2.5 * Math.log10(cosAngle ** 3), 2e-4);
  assert.equal([centre.psf_candidate, corner.psf_candidate], [true, false]);
  const { deltaAper, secZenith, seeing, singleFrameZpt } = visits.row(0);
  assertNear(deltaAper, 2.5 * Math.log10(1.1), 1e-6);
  assert.equal([secZenith, seeing, singleFrameZpt.toFixed(6)], [1.3, 0.9, "30.000000"]);

  const other = await build(inputs, {
    doApplyWcsJacobian: false,
    doSubtractLocalBackground: true,
    filterMap: { "g-1": "V" },
  });
  assertNear(other.observations.row(1).instMag, -2.5 * Math.log10((1e5 - 10 * Math.PI * 144) / 10), 1e-5);
  assert.is(other.visits.row(0).band, "V");
});

test("cuts on isolation, density and bands", async () => {
  const pair = [
    { x: 100, y: 100 },
    { x: 100.09, y: 100 },
  ];
  const stars = [
    CENTRE,
    { x: 1001, y: 1000, flux: 1e4 },
    { x: 500, y: 500, bands: "g" },
    { x: 700, y: 700, bands: "i" },
    ...pair,
  ];
  const inputs = framesOf("ggii", stars);
  const count = async (config) => (await build(inputs, config)).starIds.numRows;
  assert.is(await count({}), 4);
  assert.is(await count({ isolationRadius: 1.2 }), 6);
  assert.is(await count({ requiredBands: ["g", "i"] }), 2);
  assert.is(await count({ primaryBands: ["i"] }), 3);
  const { starIds, starIndices, observations } = await build(inputs, {
    requiredBands: ["g", "i"],
    densityCutNside: 1,
    densityCutMaxPerPixel: 1,
  });
  assert.is(starIds.numRows, 1);
  assert.equal([...observations.take(starIndices.numbers("obsIndex")).numbers("instMag")], [-10, -10, -10, -10]);
  await assertRefused(() => count({ requiredBands: ["z"] }), 'required band "z"');
  await assertRefused(
    () => count({ "sourceSelector.science.signalToNoise.minimum": 1e4 }),
    "no source of any visit",
    "signalToNoise.minimum",
  );
});

test("an interrupted build resumes from its checkpoints, to the same result", async () => {
  const folder = scratchFolder();
  const run = (onRead) => {
    const task = new FgcmBuildStarsTask({ config: { nVisitsPerCheckpoint: 2 }, log: silentLogger });
    return invokeTask(task, framesOf("ggggg", [CENTRE, { x: 9, y: 9 }], onRead), {
      dataId: {},
      records: {},
      instrument: {},
      checkpointDir: () => folder,
    });
  };
  await run((visit) => assert.ok(visit < 3)).then(assert.unreachable, () => {});
  const read: number[] = [];
  const resumed = await run((visit) => read.push(visit));
  assert.equal(read, [2, 3, 4]);
  const whole = await build(framesOf("ggggg", [CENTRE, { x: 9, y: 9 }]));
  for (const name of ["visits", "frames", "observations", "starIds"])
    assert.equal(resumed[name].rows(), whole[name].rows());
});

test.run();
