import { createLogger, Random } from "@skyloom/base";
import { mean, standardDeviation } from "@skyloom/numeric";
import { drawStar, simulateField, simulateFrame } from "@skyloom/simulate";
import { IsrTask } from "@skyloom/single-frame";
import { Exposure, MaskPlane } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";

const SIDE = 256;
const whole = { x0: 0, y0: 0, width: SIDE, height: SIDE, flipX: false, flipY: false };
const plane = (valueAt, width = SIDE) =>
  Float32Array.from({ length: width * SIDE }, (_, i) => valueAt(i % width, Math.floor(i / width)));
const master = (valueAt, metadata = {}, visitInfo = {}) =>
  new Exposure({ ...whole, image: plane(valueAt), metadata, visitInfo });

function frameOf(image, amplifier = {}, others = {}) {
  const pixels = { width: image.length / SIDE, height: SIDE, image, ...amplifier.planes };
  const amplifiers = [{ pixels, data: whole, place: whole, ...amplifier }];
  return { ...whole, amplifiers, defects: [], applied: [], info: { visitInfo: { darkTimeSec: 100 } }, ...others };
}

function runIsr(raw, masters = {}, config = {}) {
  const said = [];
  const exposure = new IsrTask({ config, log: createLogger((_, message) => said.push(message)) }).run(raw, masters);
  return {
    exposure,
    said: said.join("\n"),
    marked: (bit) => [...exposure.mask.keys()].filter((i) => exposure.mask[i] & bit),
  };
}

/** Counts with the noise of a gain of 2 and a read noise of 3 counts. */
const noisy = (random, counts) => random.normal(counts, Math.sqrt(counts / 2 + 9));
const pullSpread = ({ image, variance }, truth) =>
  standardDeviation(image.map((value, i) => (value - truth) / Math.sqrt(variance[i])));

test("overscan, bias, dark and flat come off, and the variance matches the scatter", () => {
  const random = new Random(1);
  const [bias, dark, flat] = [
    (x) => 5 * Math.sin(x),
    (x, y) => 0.2 + ((x * y) % 7) / 20,
    (x, y) => 1.1 - (x + y) / 1500,
  ];
  const rowLevel = (y) => 1000 + y / 10 + (y % 16 === 0 ? 30 : 0);
  const image = plane(
    (x, y) =>
      rowLevel(y) + (x < SIDE ? bias(x) + noisy(random, 100 * dark(x, y) + 400 * flat(x, y)) : noisy(random, 0)),
    SIDE + 30,
  );
  const raw = frameOf(image, { overscan: { x0: SIDE, y0: 0, width: 30, height: SIDE }, gain: 2 });
  const { exposure } = runIsr(raw, { bias: master(bias), dark: master(dark), flat: master(flat) });
  assertNear(mean(exposure.image), 400, 0.2);
  assertNear(pullSpread(exposure, 400), 1, 0.02);
  assert.is(exposure.metadata.gain, 2);
});

test("flipped amplifiers are put in place, each with its own gain", () => {
  const half = { ...whole, width: SIDE / 2 };
  const [left] = frameOf(
    plane((x) => 100 + x, SIDE / 2),
    { data: half, place: half, gain: 1 },
  ).amplifiers;
  const right = { ...left, place: { ...half, x0: SIDE / 2, flipX: true }, gain: 4 };
  const { image, variance } = runIsr(frameOf(left.pixels.image, {}, { amplifiers: [left, right] })).exposure;
  assert.equal([image[0], image[127], image[128], image[255]], [100, 227, 227, 100]);
  assertNear(variance[0] / variance[255], 4, 0.02);
});

test("a missing or wrong gain, an unknown bias level and a subtracted sky all give the true variance", () => {
  const cases = [
    [{}, { pedestal: 0 }, 0, 2, /by the sky's noise/],
    [{ gain: 1 }, { pedestal: 0 }, 0, 2, /gain of 1 does not fit/],
    [{ gain: 2 }, {}, 3000, 2, /matched to it/],
    [{ gain: 2 }, {}, -2000, 2, /matched to it/],
    [{}, {}, -2000, undefined, /gain is unknown/],
  ];
  for (const [amplifier, others, offset, gain, message] of cases) {
    const random = new Random(offset);
    const { exposure, said } = runIsr(
      frameOf(
        plane(() => Math.round(noisy(random, 2000) + offset)),
        amplifier,
        others,
      ),
    );
    assertNear(pullSpread(exposure, 2000 + offset), 1, 0.03);
    assertNear(exposure.metadata.gain ?? 0, gain ?? 0, 0.1);
    assert.match(said, message);
  }
});

test("a header's gain is dropped once the frame is rescaled, and a leftover sky level gives none", () => {
  const gainOf = (convert, amplifier) => {
    const random = new Random(3);
    const image = plane(() => convert(noisy(random, 2000)));
    return runIsr(frameOf(image, amplifier)).exposure.metadata.gain;
  };
  assertNear(gainOf((counts) => counts / 65_535, { gain: 2 }) / 65_535, 2, 0.1);
  assert.is(
    gainOf((counts) => (counts - 2000) / 300, { gain: 2 }),
    undefined,
  );
  assert.is(
    gainOf((counts) => counts - 1960, {}),
    undefined,
  );
});

test("with no flat, raw amplifiers are put on one scale", () => {
  const random = new Random(4);
  const [data, overscan] = [
    { ...whole, width: 128 },
    { ...whole, x0: 128, width: 20 },
  ];
  const amplifiers = [1.8, 2.2].flatMap((gain, i) => {
    const image = plane((x) => random.normal(500, 3) + (x < 128 ? random.normal(900, 30) / gain : 0), 148);
    return frameOf(image, { data, overscan, gain, place: { ...data, x0: 128 * i } }).amplifiers;
  });
  const { exposure } = runIsr({ ...frameOf(amplifiers[0].pixels.image), amplifiers });
  assertNear(mean(exposure.image), 450, 0.5);
  assertNear(pullSpread(exposure, 450), 1, 0.03);
});

test("padding of zeros holds no data, but a sky of zeros does", () => {
  const random = new Random(5);
  const padded = plane((x, y) => (x < y ? 0 : random.normal(0, 10)));
  const { exposure, marked } = runIsr(frameOf(padded, { gain: 2 }));
  assert.is(marked(MaskPlane.NO_DATA).length, (SIDE * (SIDE - 1)) / 2);
  assertNear(exposure.variance[SIDE - 1], 100, 20);
  const faint = plane(() => Math.round(random.normal(0, 2)));
  assert.is(runIsr(frameOf(faint, { gain: 2 })).marked(MaskPlane.NO_DATA).length, 0);
});

test("a weight map is scaled to the noise, and gains the noise of the sources", () => {
  const random = new Random(2);
  const variance = plane((x) => (x === 9 ? Number.POSITIVE_INFINITY : 1));
  const image = plane((x, y) => (Math.hypot(x - 50, y - 50) < 9 ? 5000 : random.normal(0, 10)));
  const { exposure, marked } = runIsr(
    frameOf(image, { gain: 2, planes: { variance } }),
    {},
    { doSaturation: false, doCosmicRays: false },
  );
  assertNear(exposure.variance[0], 100, 4);
  assertNear(exposure.variance[50 * SIDE + 50], 2600, 5);
  assert.is(marked(MaskPlane.BAD).length, SIDE);
  assert.ok(exposure.variance.every(Number.isFinite));
});

test("the log names the skipped steps, and masters that do not fit are refused", async () => {
  const raw = (others) =>
    frameOf(
      plane(() => 10),
      {},
      others,
    );
  const { exposure, said } = runIsr(raw({ applied: ["flat"] }), { flat: master(() => 2) });
  for (const line of [
    /overscan skipped/,
    /bias skipped: there is no master bias/,
    /dark skipped/,
    /flat skipped: the header says/,
  ])
    assert.match(said, line);
  assert.is(exposure.image[0], 10);
  await assertRefused(
    () => runIsr(raw(), { bias: new Exposure({ width: 8, height: 8 }) }),
    /8 x 8 pixels, but this frame is 256 x 256/,
  );
  await assertRefused(
    () => runIsr(raw(), { bias: master(() => 0, { isOverscanSubtracted: true }) }),
    /from the master bias but not/,
  );
});

test("a dark that holds the bias is subtracted unscaled", () => {
  const dark = master(() => 1020, { includesBias: true }, { darkTimeSec: 60 });
  const { exposure, said } = runIsr(frameOf(plane(() => 1100)), { dark });
  assert.is(exposure.image[0], 80);
  assert.match(said, /60 s dark cannot be scaled/);
});

function starField(fwhm: number, flux: number, ceiling = Number.POSITIVE_INFINITY) {
  const random = new Random(3);
  const canvas = { ...whole, image: plane(() => 100) };
  drawStar(canvas, { fwhmPixels: fwhm, beta: 3, axisRatio: 1, angleRad: 0 }, 100.2, 80.4, flux);
  return canvas.image.map((counts) => Math.min(noisy(random, counts), ceiling + random.normal(0, 30)));
}

test("saturation is found from a stated level or a flat top, but not on a smooth peak", () => {
  const saturated = (image, amplifier) => runIsr(frameOf(image, amplifier)).marked(MaskPlane.SAT).length;
  const clipped = starField(4, 5e6, 30_000);
  const onTop = clipped.filter((value) => value > 29_000).length;
  assert.is(saturated(clipped.slice(), { saturation: 29_000 }), onTop);
  assertNear(saturated(clipped, {}), onTop + 3, 3);
  for (const fwhm of [2, 5, 12, 30]) assert.is(saturated(starField(fwhm, 1e7), {}), 0, `FWHM ${fwhm}`);
});

test("defects are interpolated, and wide holes are filled with sky", () => {
  const truth = starField(5, 1e5);
  const image = truth.map((value, i) => (i % SIDE === 100 ? 0 : i % SIDE > 200 && i > 200 * SIDE ? Number.NaN : value));
  const { exposure, marked } = runIsr(
    frameOf(image, { gain: 2 }, { defects: [{ x0: 5, y0: 5, width: 2, height: 1 }] }),
  );
  assert.is(marked(MaskPlane.BAD).length, SIDE + 2);
  assertNear(exposure.image[80 * SIDE + 100] / truth[80 * SIDE + 100], 1, 0.06);
  assertNear(exposure.image.at(-1), 100, 3);
  assert.is(exposure.mask.at(-1), MaskPlane.NO_DATA | MaskPlane.INTRP);
});

test("cosmic rays are found, and stars are spared however sharp they are", () => {
  const center = { ra: 10, dec: 10 };
  const objects = simulateField({ seed: 4, center, sizeArcsec: 110, starCount: 60, galaxyCount: 20 });
  for (const [fwhmPixels, minFound] of [
    [1.3, 0.6],
    [2, 0.9],
    [4, 0.95],
  ]) {
    const options = { seed: 4, objects, center, width: SIDE, height: SIDE, seeing: { fwhmPixels } };
    const hitsIn = ({ exposure }) => new Set(runIsr(frameOf(exposure.image, { gain: 2 })).marked(MaskPlane.CR));
    assertBelow(hitsIn(simulateFrame(options)).size, 1, `false hits at FWHM ${fwhmPixels}`);
    const frame = simulateFrame({ ...options, cosmicRayCount: 40 });
    const found = hitsIn(frame);
    const inside = frame.cosmicRayPixels.filter(({ x, y }) => Math.min(x, y, SIDE - 1 - x, SIDE - 1 - y) >= 4);
    assertBelow(
      minFound,
      mean(inside.map(({ x, y }) => Number(found.has(y * SIDE + x)))),
      `found at FWHM ${fwhmPixels}`,
    );
  }
});

test.run();
