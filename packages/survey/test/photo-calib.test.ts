import { Random } from "@skyloom/base";
import { ChebyshevField, Exposure, magnitudeToNanojansky, nanojanskyToMagnitude, PhotoCalib } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertNear } from "#test/near";

const near = (actual, expected, tolerance = 1e-9) => assertNear(actual, expected, tolerance);

const bbox = { x0: 10, y0: -5, width: 100, height: 60 };
const slope = (x, y) => 2 + 0.004 * x - 1e-4 * x * y + 2e-4 * y * y;
const varying = new PhotoCalib(ChebyshevField.approximate(bbox, 2, slope), 0.02);

const sources = new Table(
  {
    base_SdssCentroid_x: [20, 100, 50],
    base_SdssCentroid_y: [0, 50, 25],
    base_PsfFlux_instFlux: [1000, -5, 0],
    base_PsfFlux_instFluxErr: [30, 1, 2],
  },
  { aliases: { slot_PsfFlux: "base_PsfFlux" } },
);

test("nanojanskys and AB magnitudes agree with astropy", () => {
  near(nanojanskyToMagnitude(575), 24.50083039, 5e-9);
  near(magnitudeToNanojansky(0), 3630780547701.003, 0.05);
  near(new PhotoCalib(1).instFluxToMagnitude(575), 24.50083039, 5e-9);
});

test("a zero point, a calibration and a zero-magnitude flux describe the same thing", () => {
  const calib = PhotoCalib.fromZeroPoint(28, 0.01);
  near(calib.instFluxToMagnitude(100), 23);
  near(calib.magnitudeToInstFlux(23), 100);
  near(calib.getInstFluxAtZeroMagnitude() / 10 ** (0.4 * 28), 1);
  near(calib.zeroPointErr, 0.01);
  near(PhotoCalib.fromInstFluxAtZeroMagnitude(1e10, 1e8).getCalibrationErr(), 3.630780547701, 1e-9);
  assert.equal(Object.keys(calib.toJSON()), ["calibrationMean", "calibrationErr", "zeroPoint"]);
});

test("errors add the calibration's in quadrature", () => {
  const calib = new PhotoCalib(2, 0.08);
  assert.equal(calib.instFluxToNanojansky(100, 3), { value: 200, error: 10 });
  near(calib.instFluxToMagnitude(100, 3).error, 0.0542868102);
});

test("a flux that is not positive has a NaN magnitude, and a negative one a real error", () => {
  const { value, error } = new PhotoCalib(2).instFluxToMagnitude(-5, 1);
  assert.ok(Number.isNaN(value));
  near(error, 0.217147241);
  assert.ok(Number.isNaN(new PhotoCalib(2).instFluxToMagnitude(0)));
  assert.is(new PhotoCalib(2).instFluxToNanojansky(-5), -10);
});

test("it cannot be changed, or made from a calibration that is not positive", async () => {
  assert.throws(() => Object.assign(varying, { calibrationMean: 1 }));
  assert.throws(() => varying.calibration.coefficients[0].fill(0));
  for (const bad of [0, -1, Number.NaN]) await assertRefused(() => new PhotoCalib(bad), /positive/);
});

test("a varying calibration is exact for polynomials, and its mean is the mean over the frame", () => {
  const random = new Random(1);
  for (let trial = 0; trial < 50; trial++) {
    const at = { x: random.uniform(9.5, 109.5), y: random.uniform(-5.5, 54.5) };
    near(varying.instFluxToNanojansky(10, at), 10 * slope(at.x, at.y));
    near(varying.magnitudeToInstFlux(varying.instFluxToMagnitude(77, at), at), 77);
    near(varying.computeScaledCalibration().evaluate(at.x, at.y), slope(at.x, at.y) / varying.calibrationMean);
  }
  near(varying.getCalibrationMean(), 2 + 0.004 * 59.5 - 1e-4 * 59.5 * 24.5 + 2e-4 * (24.5 ** 2 + 300));
  assert.equal(PhotoCalib.fromJSON(JSON.parse(JSON.stringify(varying))), varying);
});

test("records and catalogues are calibrated at their centroids", async () => {
  const expected = varying.instFluxToMagnitude(1000, 30, { x: 20, y: 0 });
  assert.equal(varying.instFluxToMagnitude(sources.row(0), "base_PsfFlux"), expected);
  assert.is(varying.instFluxToMagnitude(sources, "slot_PsfFlux_instFlux").error[0], expected.error);
  const calibrated = varying.calibrateCatalog(sources);
  near(calibrated.numbers("slot_PsfFlux_flux")[1], -5 * slope(100, 50));
  assert.equal([...calibrated.numbers("base_PsfFlux_mag")], [expected.value, Number.NaN, Number.NaN]);
  assert.is(calibrated.schema.find("base_PsfFlux_fluxErr").unit, "nJy");
  await assertRefused(() => varying.calibrateCatalog(sources.select(["base_PsfFlux_instFlux"])), /no position/);
  await assertRefused(() => varying.instFluxToMagnitude(sources, "base_PsfFlx"), /Did you mean/);
});

test("an image is calibrated pixel by pixel, and is left as it was", () => {
  const exposure = new Exposure(bbox);
  exposure.image.fill(50);
  exposure.variance.fill(4);
  const calibrated = varying.calibrateImage(exposure);
  near(calibrated.image[7 * 100 + 30], 50 * slope(40, 2), 1e-4);
  near(calibrated.variance[7 * 100 + 30], 4 * slope(40, 2) ** 2, 1e-4);
  near(
    varying.calibrateImage(exposure, { includeScaleUncertainty: true }).variance[0] - calibrated.variance[0],
    1,
    1e-4,
  );
  assert.is(calibrated.photoCalib.calibrationMean, 1);
  assert.is(exposure.image[0], 50);
});

test.run();
