import { madSigma, median, standardDeviation } from "@skyloom/numeric";
import { SkyIndex } from "@skyloom/sky";
import { Table } from "@skyloom/table";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { calibrate } from "./support/calibrate.ts";
import { FIRST_MJD, MIRROR_AREA, syntheticSurvey } from "./support/synthetic-survey.ts";

const TWO_FIELDS = [
  { ra: 40, dec: -30 },
  { ra: 50, dec: -30 },
];

/** Fitted less true magnitudes, for the stars that have one. */
function starResiduals(survey, { standardStars }, band, stars = survey.stars) {
  const index = new SkyIndex({ ra: standardStars.numbers("ra"), dec: standardStars.numbers("dec") }, 1);
  const mags = standardStars.numbers(`mag_${band}`);
  return stars.map((star) => mags[index.nearest(star.ra, star.dec)] - star.mag[band]).filter(Number.isFinite);
}

/** Fitted less true zero points, about each band's median. */
function zptResiduals({ frames }, { zeroPoints }) {
  const residuals = frames.map((frame, row) => zeroPoints.numbers("zpt")[row] - frame.zpt);
  return frames.map(
    ({ band }, row) => residuals[row] - median(residuals.filter((_, other) => frames[other].band === band)),
  );
}

const worst = (residuals) => Math.max(...residuals.map(Math.abs));

function assertSoundZeroPoints(survey, result) {
  const residuals = zptResiduals(survey, result);
  assertBelow(standardDeviation(residuals), 0.003);
  assertBelow(worst(residuals.map((residual, row) => residual / result.zeroPoints.numbers("zptErr")[row])), 4.5);
}

function flagsOf({ zeroPoints }, isWanted) {
  return [
    ...new Set(
      zeroPoints
        .rows()
        .filter(({ visit }) => isWanted(Number(visit)))
        .map(({ flag }) => flag),
    ),
  ];
}

function referencesFor(stars) {
  const columns = { ra: stars.map(({ ra }) => ra), dec: stars.map(({ dec }) => dec) };
  for (const band of "gri") {
    columns[`mag_${band}`] = stars.map(({ mag }, row) => mag[band] + (row % 20 === 0 ? 0.5 : 0));
    columns[`magErr_${band}`] = stars.map(() => 0.005);
  }
  return new Table(columns);
}

test("through a decaying mirror, recovers the star flats of two epochs and the aperture correction", async () => {
  const [washMjd, epochMjd] = [FIRST_MJD + 35, FIRST_MJD + 25];
  const extraLoss = ({ mjd, seeing }, detector, u, v) =>
    0.001 * (mjd - (mjd < washMjd ? FIRST_MJD : washMjd)) +
    0.03 * (seeing - 1) +
    detector * (mjd < epochMjd ? 0.04 + 0.02 * u : -0.02 + 0.015 * v * v);
  const survey = syntheticSurvey({ nights: 7, filters: [..."griz"], visitsPerNight: 20, extraLoss });
  const result = await calibrate(survey.inputs, { fitCycle: { washMJDs: [washMjd], epochMJDs: [epochMjd] } });

  assertSoundZeroPoints(survey, result);
  assert.equal(
    flagsOf(result, () => true),
    [1],
  );
  const flat = (epoch, detector) =>
    result.last.starFlats
      .rows()
      .find((row) => row.epoch === epoch && row.detector === detector && row.physical_filter === "r");
  assertNear(flat(0, 1).c0 - flat(0, 0).c0, 0.04, 0.002);
  assertNear(flat(0, 1).cU, 0.02, 0.002);
  assertNear(flat(1, 1).c0 - flat(1, 0).c0, -0.02, 0.002);
  assertNear(flat(1, 1).cVV, 0.015, 0.002);
  const apertures = survey.visits.map(
    ({ seeing }, row) => result.zeroPoints.numbers("zptAperture")[2 * row] + 0.03 * (seeing - 1),
  );
  assertBelow(standardDeviation(apertures), 0.0015);

  const { dataId, value } = [...result.photoCalibs][1];
  assert.equal(dataId, { visit: 0, detector: 1 });
  const zptAt = (x) => value.instFluxToMagnitude(1, { x, y: 999.5 });
  assertNear(zptAt(999.5), result.zeroPoints.numbers("zpt")[1], 1e-4);
  assertNear(zptAt(-0.5) - zptAt(1999.5), 0.04, 0.004);
});

test("finds each night's aerosol, and gives each visit's transmission", async () => {
  const survey = syntheticSurvey({ filters: ["g", "r", "i", "z"], visitsPerNight: 24 });
  const { atmospheres, passbands, cycles } = await calibrate(survey.inputs, { fitCycle: { mirrorArea: MIRROR_AREA } });
  const errors = survey.visits.map(({ weather }, row) => atmospheres.numbers("tau")[row] - weather.tau);
  assertBelow(standardDeviation(errors), 0.4 * standardDeviation(survey.visits.map(({ weather }) => weather.tau)));
  assert.equal([...new Set(cycles[0].nights.numbers("tau"))], [0.03], "cycle 0 keeps the standard atmosphere");

  const bin = atmospheres.meta.wavelengthsAngstrom.findIndex((at) => at > 5000);
  const standard = passbands.numbers("atmosphere")[passbands.numbers("wavelength").indexOf(5050)];
  const { transmission, airmass } = atmospheres.row(0);
  assertNear(transmission[bin], standard ** (airmass / 1.2), 0.06);
});

test("puts two filters on one band, whatever the star's colour", async () => {
  const survey = syntheticSurvey({ filters: ["g", "r", "i", "i2", "z"], visitsPerNight: 20 });
  const result = await calibrate(survey.inputs, { fitCycle: { mirrorArea: MIRROR_AREA } });
  const offsetOf = (type) =>
    median(
      starResiduals(
        survey,
        result,
        "i",
        survey.stars.filter((star) => star.type === type),
      ),
    );
  assertNear(offsetOf(0), offsetOf(4), 0.0015, "uncorrected, the reddest and the bluest differ by 25 mmag");
  assertSoundZeroPoints(survey, result);
});

test("calibrates through cloud, a wholly cloudy night and one bad detector, and flags each", async () => {
  const cloudOf = ({ night, visit }) =>
    night === 2 || (night === 1 && visit % 100 > 11) ? 0.1 + 0.13 * ((7 * visit) % 5) : 0;
  const extraLoss = (visit, detector, _u, v) =>
    cloudOf(visit) * (1 + 0.05 * v) + (visit.visit === 303 && detector === 1 ? 0.7 : 0);
  const survey = syntheticSurvey({ extraLoss });
  const result = await calibrate(survey.inputs);
  assertSoundZeroPoints(survey, result);
  assert.equal(
    flagsOf(result, (visit) => visit < 110),
    [1],
  );
  assert.equal(
    flagsOf(result, (visit) => visit > 111 && visit < 200),
    [4],
  );
  assert.equal(
    flagsOf(result, (visit) => visit >= 200 && visit < 300),
    [8],
  );
  assert.match(result.warnings, /1 of 5 nights have too few photometric visits.*60020/);
  assert.match(result.warnings, "the scale is arbitrary");
});

test("obeys cuts that are set", async () => {
  const survey = syntheticSurvey({ extraLoss: ({ visit }) => (visit % 100 === 3 || visit % 100 === 4 ? 0.03 : 0) });
  const fitCycle = { expGrayPhotometricCut: { g: -0.2 }, expGrayHighCut: { g: 0.1 } };
  const result = await calibrate(survey.inputs, { fitCycle });
  assert.equal(
    flagsOf(result, (visit) => visit % 100 === 3),
    [1],
    "in g, 30 mmag is within the cut",
  );
  assert.equal(
    flagsOf(result, (visit) => visit % 100 === 4),
    [4],
    "in r, it is not",
  );
  const { grayLowCut, grayHighCut } = result.last.summary.row(0);
  assert.equal([grayLowCut, grayHighCut], [-0.2, 0.1]);
});

test("a band that rides along is calibrated, and leaves the atmosphere alone", async () => {
  const extraLoss = ({ band, night }) => (band === "i" ? 0.004 * (night - 2) : 0);
  const [plain, disturbed] = [syntheticSurvey(), syntheticSurvey({ extraLoss })];
  const config = { fitCycle: { fitBands: ["g", "r"] } };
  const [before, result] = [await calibrate(plain.inputs, config), await calibrate(disturbed.inputs, config)];
  assertBelow(
    worst([...result.atmospheres.numbers("tau")].map((tau, row) => tau - before.atmospheres.numbers("tau")[row])),
    0.001,
  );
  assert.equal(
    flagsOf(result, (visit) => visit % 100 === 11),
    [2],
  );
  assertBelow(madSigma(starResiduals(disturbed, result, "i")), 0.006);
});

test("warns of fields that do not overlap, and ties them by the atmosphere", async () => {
  const survey = syntheticSurvey({ fields: TWO_FIELDS });
  const result = await calibrate(survey.inputs);
  assert.match(result.warnings, /in g, overlaps do not tie these 2 parts.*\(40\.\d, -(30|29)/);
  const [first, second] = TWO_FIELDS.map((field) =>
    median(
      starResiduals(
        survey,
        result,
        "r",
        survey.stars.filter((star) => star.field === field),
      ),
    ),
  );
  assertNear(first, second, 0.003);
});

test("a field that is always cloudy and overlaps nothing gets no zero points", async () => {
  const extraLoss = ({ telRa, visit }) => (telRa > 45 ? 0.1 + 0.37 * ((0.618 * visit) % 1) : 0);
  const survey = syntheticSurvey({ fields: [...TWO_FIELDS, TWO_FIELDS[0]], nights: 3, extraLoss });
  const result = await calibrate(survey.inputs);
  const cloudy = new Set(survey.visits.filter(({ telRa }) => telRa > 45).map(({ visit }) => visit));
  assert.equal(
    flagsOf(result, (visit) => cloudy.has(visit)),
    [16],
  );
  assert.equal(
    flagsOf(result, (visit) => !cloudy.has(visit)),
    [1],
  );
  assert.is(
    starResiduals(
      survey,
      result,
      "r",
      survey.stars.filter(({ ra }) => ra > 45),
    ).length,
    0,
  );
});

test("references set the scale, in spite of bad ones, and tie a field that is always cloudy", async () => {
  const extraLoss = ({ telRa, visit }) => (telRa > 45 ? 0.4 + 0.1 * (visit % 4) : 0);
  const survey = syntheticSurvey({ fields: TWO_FIELDS, extraLoss });
  const references = referencesFor(survey.stars.filter((_, row) => row % 3 === 0));
  const result = await calibrate({ ...survey.inputs, references });
  for (const field of TWO_FIELDS) {
    for (const band of "gri")
      assertNear(
        median(
          starResiduals(
            survey,
            result,
            band,
            survey.stars.filter((star) => star.field === field),
          ),
        ),
        0,
        0.002,
      );
  }
  assert.not.match(result.warnings, "no reference stars");
  assert.equal(result.last.summary.strings("scale"), ["references", "references", "references"]);
});

test("flags variables, holds out reserved stars and applies colour cuts", async () => {
  const survey = syntheticSurvey();
  const { observations } = survey.inputs;
  const variable = survey.stars.find(({ ra, dec }) => Math.hypot(ra - 40, dec + 30) < 0.1);
  const data = observations
    .column("instMag")
    .map((mag, row) => mag + (observations.numbers("ra")[row] === variable.ra ? 0.1 * Math.sin(row) : 0));
  const inputs = { ...survey.inputs, observations: observations.withColumns({ instMag: data }) };
  const starColorCuts = [{ blue: "g", red: "i", min: -1, max: 1.5 }];
  const { standardStars, last } = await calibrate(inputs, { fitCycle: { starColorCuts, mirrorArea: MIRROR_AREA } });

  const rows = standardStars.rows();
  const flagged = rows.filter((row) => row.variable);
  assert.equal(
    flagged.map(({ ra, mag_g }) => [ra.toFixed(6), mag_g]),
    [[variable.ra.toFixed(6), Number.NaN]],
  );
  assertNear(rows.filter((row) => row.reserved).length / rows.length, 0.1, 0.04);
  const red = rows.filter((row) => row.mag_g - row.mag_i > 1.5);
  assert.ok(red.length > 50 && red.every((row) => row.outsideColorCuts));
  assertBelow(last.summary.numbers("nStars")[0], 0.95 * (rows.length - red.length));
  assertNear(last.summary.numbers("repeatability")[0], 0.0038, 0.001);
});

test("works across RA 0 and over a pole", async () => {
  for (const field of [
    { ra: 0, dec: 10 },
    { ra: 120, dec: 90 },
  ]) {
    const survey = syntheticSurvey({ fields: [field], nights: 2 });
    const result = await calibrate(survey.inputs);
    assertNear(result.standardStars.numRows, 360, 40);
    assertSoundZeroPoints(survey, result);
  }
});

test("one night, or one band, gives a sound result and a warning", async () => {
  for (const [options, warning] of [
    [{ nights: 1 }, "only one night"],
    [{ filters: ["r"] }, "only one band"],
  ]) {
    const survey = syntheticSurvey(options);
    const result = await calibrate(survey.inputs);
    assert.match(result.warnings, warning);
    assertSoundZeroPoints(survey, result);
  }
});

test("a visit with no stars gets flags 16 and 32, and no PhotoCalib", async () => {
  const { inputs } = syntheticSurvey({ nights: 2 });
  const frames = inputs.observations.numbers("frame");
  const result = await calibrate({ ...inputs, observations: inputs.observations.filter((row) => frames[row] > 2) });
  const [first, , recovered] = result.zeroPoints.rows();
  assert.equal([first.flag, first.zpt], [48, Number.NaN]);
  assert.equal([recovered.flag, recovered.nStars, Number.isFinite(recovered.zpt)], [1, 0, true]);
  assert.is([...result.photoCalibs].length, inputs.frames.numRows - 2);
  assert.match(result.warnings, "2 of 72 frames");
});

test("visits that never repeat are refused, unless references stand in", async () => {
  const survey = syntheticSurvey({ nights: 1, visitsPerNight: 3 });
  await assertRefused(() => calibrate(survey.inputs), "no visit shares 5 good stars");
  const mosaic = syntheticSurvey({ nights: 1, visitsPerNight: 6, fields: TWO_FIELDS });
  await assertRefused(() => calibrate(mosaic.inputs), "no stars left", "minPerBand=1");
  const result = await calibrate({ ...survey.inputs, references: referencesFor(survey.stars) });
  assertBelow(worst(survey.frames.map(({ zpt }, row) => result.zeroPoints.numbers("zpt")[row] - zpt)), 0.005);
  assert.match(result.warnings, "only one visit in g, r, i");
});

test.run();
