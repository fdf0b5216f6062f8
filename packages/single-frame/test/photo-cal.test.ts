import { Random } from "@skyloom/base";
import { mean, standardDeviation } from "@skyloom/numeric";
import { runTask } from "@skyloom/task";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { PhotoCalTask } from "../src/index.ts";
import { starField, ZERO_POINT } from "./star-field.ts";

const field = starField(1, { catalogRadiusArcsec: 600, colorScatterMag: 0.02 });

async function calibrate(config = {}, { refCat = field.refCat, visit = 1 } = {}) {
  const inputs = { exposure: field.exposure, sourceCat: field.sourceCat, refCat: [refCat] };
  const { outputs, log } = await runTask(PhotoCalTask, inputs, { config, dataId: { visit, detector: 0 } });
  const warnings = log.filter(({ level }) => level === "warn").map(({ message }) => message);
  return { ...outputs, warnings, zeroPoint: outputs.calexp.photoCalib.zeroPoint };
}

const scaledFlux = (factorOf) => field.refCat.numbers("r_flux").map((flux, row) => flux * factorOf(row));

test("the zero point is found, and every star is used, reserved or rejected", async () => {
  const refCat = field.refCat.withColumns({ r_flux: scaledFlux((row) => (row % 10 === 0 ? 2 : 1)) });
  const { zeroPoint, matches, src, warnings } = await calibrate({ "reserve.fraction": 0.2 }, { refCat });
  assertNear(zeroPoint, ZERO_POINT, 0.008);
  assert.equal(warnings, []);
  for (const { used, reserved, rejected, refId } of matches.rows()) {
    assert.is(used + reserved + rejected, 1);
    assert.not(used && refId % 10n === 1n);
  }
  assert.is(matches.filter(matches.flags("reserved")).numRows, Math.floor(0.2 * matches.numRows));
  for (const mark of ["used", "reserved"]) {
    assert.equal(
      src.filter(src.flags(`calib_photometry_${mark}`)).ids("id"),
      matches.filter(matches.flags(mark)).ids("sourceId"),
    );
  }
});

test("a zero point that changes across the frame is warned of", async () => {
  const decs = field.refCat.numbers("coord_dec");
  const refCat = field.refCat.withColumns({ r_flux: scaledFlux((row) => (decs[row] > 20 ? 1.1 : 1)) });
  assert.match((await calibrate({}, { refCat })).warnings.join(), /differs by 0.(09|10|11) mag between the frame's/);
});

test("the exposure and the seed decide which stars are reserved", async () => {
  const reserved = async (visit, seed) =>
    (await calibrate({ reserve: { fraction: 0.3, seed } }, { visit })).matches.flags("reserved");
  assert.equal(await reserved(1, 1), await reserved(1, 1));
  assert.not.equal(await reserved(1, 1), await reserved(2, 1));
  assert.not.equal(await reserved(1, 1), await reserved(1, 2));
});

test("references that are galaxies, variable or not photometric are left out", async () => {
  const ids = [...field.refCat.ids("id")];
  const refCat = field.refCat.withColumns({
    resolved: ids.map((id) => id % 4n === 1n),
    variable: ids.map((id) => id % 4n === 2n),
    photometric: ids.map((id) => id % 4n !== 3n),
  });
  const { matches } = await calibrate({}, { refCat });
  assert.equal([...new Set(matches.ids("refId").map((id) => id % 4n))], [0n]);
});

test("a colour term is applied, with its errors", async () => {
  const colors = field.refCat.rows().map((_, row) => (row % 20) / 10);
  const g_flux = scaledFlux((row) => 10 ** (-0.4 * (0.1 + 0.5 * colors[row] - 0.1 * colors[row] ** 2)));
  const i_flux = g_flux.map((flux, row) => flux * 10 ** (0.4 * colors[row]));
  const errors = { g_fluxErr: g_flux.map((flux) => flux / 100), i_fluxErr: i_flux.map((flux) => flux / 100) };
  const refCat = field.refCat.withColumns({ g_flux, i_flux, r_flux: g_flux, ...errors });
  const colorterms = { r: { primary: "g", secondary: "i", c0: -0.1, c1: -0.5, c2: 0.1 } };
  assertNear((await calibrate({ colorterms }, { refCat })).zeroPoint, (await calibrate()).zeroPoint, 0.002);
  assert.ok((await calibrate({ colorterms, applyColorTerms: false }, { refCat })).zeroPoint > ZERO_POINT + 0.3);

  const matches = { sources: field.sourceCat.take([0]), references: refCat.take([10]) };
  const arrays = new PhotoCalTask({ config: { colorterms, magErrFloor: 0.05 } }).extractMagArrays(matches, "r");
  assert.equal(arrays.refFluxFieldList, ["g_flux", "i_flux"]);
  assertNear(arrays.refMagErr[0], 0.010857 * Math.hypot(0.7, 0.3), 1e-6);
  assertNear(arrays.magErr[0], Math.hypot(arrays.srcMagErr[0], arrays.refMagErr[0], 0.05), 1e-12);
  await assertRefused(() => calibrate({ colorterms: { r: { primary: "r", c1: 1 } } }), "no secondary band");
});

test("clipping starts in the core, so many outliers on one side do not pull it", () => {
  const random = new Random(2);
  const ref = Array.from({ length: 200 }, (_, i) => 25 + (i < 110 ? random.normal(0, 0.02) : random.uniform(0.15, 1)));
  const { zp, sigma, ngood } = new PhotoCalTask().getZeroPoint(
    ref.map(() => 0),
    ref,
  );
  assertNear(zp, 25, 0.006);
  assertNear(sigma, 0.02, 0.006);
  assertNear(ngood, 108, 3);
  assertNear(new PhotoCalTask().getZeroPoint([-10], [15]).zp, 25, 1e-9);
  assertNear(new PhotoCalTask().getZeroPoint([0, 0, 0, 0], [20, 20.01, 30, 30.01], [], 30).zp, 30.005, 1e-9);
});

test("the zero point's error is honest, with few stars or many, though the stated errors leave scatter out", () => {
  const random = new Random(3);
  const task = new PhotoCalTask();
  for (const count of [12, 100]) {
    const pulls = Array.from({ length: 300 }, () => {
      const errors = Array.from({ length: count }, () => 10 ** random.uniform(-3, -1));
      const ref = errors.map((error) => random.normal(25, Math.hypot(error, 0.02)));
      const { zp, zpErr } = task.getZeroPoint(
        errors.map(() => 0),
        ref,
        errors,
      );
      return (zp - 25) / zpErr;
    });
    assertBelow(Math.abs(mean(pulls)), 0.25);
    assertNear(standardDeviation(pulls), 1, 0.2, `${count} stars:`);
  }
});

test("with no stars left, the error says where they went and what to change", async () => {
  await assertRefused(
    () => calibrate({ "sourceSelector.science.signalToNoise.minimum": 1000 }),
    "no stars left to calibrate with",
    /\d+ sources, \d+ matched within 1.0", 0 with S\/N above 1000/,
    "Lower photoCal:sourceSelector.science.signalToNoise.minimum",
  );
  await assertRefused(() => calibrate({ matchRadius: 1e-6 }), "No matches to use for photocal", "photoCal:matchRadius");
  const refCat = field.refCat.withColumns({ r_flux: scaledFlux(() => Number.NaN) });
  await assertRefused(() => calibrate({}, { refCat }), "No reference stars are available", "r_flux");
});

test("an implausible zero point gets a warning", async () => {
  const inJansky = field.refCat.withColumns({ r_flux: scaledFlux(() => 1e-9) });
  assert.match((await calibrate({}, { refCat: inJansky })).warnings.join(), "implausible for any telescope");
  assert.match((await calibrate({ fiducialZeroPoint: { r: 26 } })).warnings.join(), "implausible for this instrument");
  assert.equal((await calibrate({ fiducialZeroPoint: { r: 23.2 } })).warnings, []);
  const otherBand = field.refCat.withColumns({ r_flux: scaledFlux((row) => 1 + (row % 7) / 3) });
  assert.match((await calibrate({}, { refCat: otherBand })).warnings.join(), "colour term");
});

test.run();
