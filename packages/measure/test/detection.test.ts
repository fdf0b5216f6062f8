import { Random } from "@skyloom/base";
import { MaskPlane } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { findFootprints, markFootprints, SourceDetectionTask, smoothImage } from "../src/index.ts";
import { addGaussian, eachPixel, noiseImage, SIGMA } from "./images.ts";

const detect = (exposure, config = {}) => new SourceDetectionTask({ config }).run(exposure);
const peaksOf = (exposure, config) => detect(exposure, config).footprints.flatMap(({ peaks }) => peaks);
const FLUX_PER_SIGMA = 10 * Math.sqrt(4 * Math.PI) * SIGMA;

test("footprints are the connected sets of a random map, and grow by a true distance", () => {
  const random = new Random("maps");
  const box = { x0: -4, y0: 9, width: 24, height: 17 };
  for (let trial = 0; trial < 20; trial++) {
    const map = new Uint8Array(24 * 17).map(() => Number(random.uniform() < 0.02 * trial + 0.02));
    const pixels = [];
    eachPixel(box, (i, x, y) => map[i] && pixels.push({ x, y, label: i }));
    const touching = pixels.flatMap((a) =>
      pixels.filter((b) => Math.hypot(a.x - b.x, a.y - b.y) < 1.5).map((b) => [a, b]),
    );
    while (touching.some(([a, b]) => a.label !== b.label))
      for (const [a, b] of touching) a.label = Math.min(a.label, b.label);
    const footprints = findFootprints(map, box);
    assert.is(footprints.length, new Set(pixels.map(({ label }) => label)).size);

    const grow = random.uniform(0, 4);
    const target = { ...box, mask: new Uint8Array(map.length) };
    markFootprints(target, footprints, 4, grow);
    eachPixel(box, (i, x, y) =>
      assert.is(target.mask[i], pixels.some((p) => Math.hypot(p.x - x, p.y - y) <= grow) ? 4 : 0),
    );
  }
});

test("finds a star at its signal-to-noise ratio, in the parent's pixels, and marks it", () => {
  const exposure = noiseImage({ x0: 500, y0: 300 });
  addGaussian(exposure, { x: 540, y: 390, flux: 40 * FLUX_PER_SIGMA });
  exposure.mask[5 * 128 + 100] = MaskPlane.DETECTED;
  const [peak, ...others] = peaksOf(exposure, { noise: "variance" });
  assert.equal([peak.x, peak.y, others], [540, 390, []]);
  assertNear(peak.significance, 40, 3);
  assert.equal(
    [90 * 128 + 40, 5 * 128 + 100, 0].map((i) => exposure.mask[i]),
    [MaskPlane.DETECTED, 0, MaskPlane.EDGE],
  );
});

test("finds nothing in noise: beside a hole, with too small a variance, or when it is correlated", () => {
  const wedge = noiseImage({ width: 400 });
  eachPixel(wedge, (i, x, y) => {
    if (x + 0.37 * y < 250) [wedge.image[i], wedge.variance[i], wedge.mask[i]] = [0, Infinity, MaskPlane.NO_DATA];
  });
  assert.equal(peaksOf(wedge), []);

  const hopeful = noiseImage({ width: 400 });
  hopeful.variance.fill(25);
  assertNear(detect(hopeful).noiseScale, 2, 0.1);
  assert.equal(peaksOf(hopeful), []);
  assertBelow(20, peaksOf(hopeful, { noise: "variance" }).length);

  const warped = noiseImage({ width: 400 });
  warped.image.set(smoothImage(warped.image, 400, 400, 0.7));
  warped.variance.fill(100 / (4 * Math.PI * 0.7 ** 2));
  assertBelow(peaksOf(warped).length, 2);
});

test("unmasked cold columns do not raise the threshold", () => {
  const exposure = noiseImage({ width: 400 });
  eachPixel(exposure, (i, x) => {
    if (x % 40 === 3) exposure.image[i] = -300;
  });
  assertNear(detect(exposure).noiseScale, 1, 0.1);
});

test("a bright star's halo makes few false peaks, and a star within it is still found", () => {
  const exposure = noiseImage({ width: 300 });
  eachPixel(exposure, (i, x, y) => {
    exposure.image[i] += 1e5 / (1 + ((x - 150) ** 2 + (y - 150) ** 2) / 9) ** 1.3;
  });
  addGaussian(exposure, { x: 200, y: 150, flux: 12 * FLUX_PER_SIGMA });
  const peaks = peaksOf(exposure);
  assertBelow(peaks.length, 10);
  assert.ok(peaks.some(({ x, y }) => Math.hypot(x - 200, y - 150) < 2));
});

test("a saturated star with a hollow core has one peak", () => {
  const exposure = noiseImage();
  addGaussian(exposure, { x: 60.2, y: 70.4, flux: 1e7, xx: 16 });
  eachPixel(exposure, (i) => {
    if (exposure.image[i] > 30_000) [exposure.image[i], exposure.mask[i]] = [15_000, MaskPlane.SAT];
  });
  assert.is(peaksOf(exposure).length, 1);
});

test("with no PSF, the smoothing follows broad stars", () => {
  const exposure = noiseImage({ width: 200, psf: undefined });
  for (const x of [40, 100, 160]) addGaussian(exposure, { x, y: x, flux: 1e5, xx: 25 });
  assertNear(detect(exposure).sigmaPx, 5, 0.2);
});

test("an empty variance plane is refused", () =>
  assertRefused(() => detect(noiseImage({ noise: 0 })), "variance plane", "gain"));

test.run();
