import { Random } from "@skyloom/base";
import { standardDeviation } from "@skyloom/numeric";
import { ChebyshevField, MaskPlane, PhotoCalib } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertRefused } from "#test/errors";
import { assertNear } from "#test/near";
import { sumInCircle } from "#test/sum-in-circle";
import { noiselessCalexp, trueCalexp } from "#test/true-calexp";
import { lanczos } from "../src/warp/lanczos.ts";
import { pixelMapping } from "../src/warp/outline.ts";
import { warpExposure } from "../src/warp/warp.ts";
import { center, fluxOf, psfFlux, starGrid, targetOf } from "./fixture.ts";

const MMAG = 0.001 / 1.0857;
const blank = { seed: 1, center, objects: [], width: 160, height: 140 };
const indexOf = (box, { x, y }) => (Math.round(y) - box.y0) * box.width + Math.round(x) - box.x0;

function plainInterpolation({ image, width }, x, y) {
  let [sum, weights] = [0, 0];
  for (let row = Math.floor(y) - 3; row <= y + 4; row++) {
    for (let column = Math.floor(x) - 3; column <= x + 4; column++) {
      const weight = lanczos(column - x) * lanczos(row - y);
      sum += weight * image[row * width + column];
      weights += weight;
    }
  }
  return sum / weights;
}

test("the SIMD kernel agrees with a plain Lanczos interpolation", () => {
  const frame = trueCalexp({ ...blank, rotationDeg: 37, mirrored: true }).with({ photoCalib: new PhotoCalib(1) });
  const target = targetOf(80);
  const warp = warpExposure(frame, target);
  const toSource = pixelMapping(target.wcs, frame.wcs);
  for (let i = 0; i < warp.image.length; i += 7) {
    const { x, y } = toSource(warp.x0 + (i % warp.width), warp.y0 + Math.floor(i / warp.width));
    assertNear(warp.image[i], plainInterpolation(frame, x, y), 0.002 * Math.sqrt(frame.variance[0]));
  }
});

test("every star keeps its flux to 1 mmag, its place and its PSF, at any rotation, scale and distortion", () => {
  const random = new Random(2);
  const objects = starGrid(3, 32, () => 15);
  for (const scale of [1, 1, 0.97, 0.9, 0.7, 1.04, 1.09, 1.3, 2.1]) {
    const fwhmPixels = scale > 1.2 ? 2.5 * scale : random.uniform(2.2, 4);
    const rotationDeg = random.pick([0, 2, random.uniform(0, 360)]);
    const seeing = { fwhmPixels, beta: 5 };
    const frame = noiselessCalexp({
      ...blank,
      objects,
      width: 380,
      height: 380,
      rotationDeg,
      seeing,
      distortionPixels: 1,
    });
    const target = targetOf(Math.round(270 / scale), 0.4 * scale);
    const warp = warpExposure(frame, target);
    for (const star of objects) {
      const position = target.wcs.skyToPixel(star.ra, star.dec);
      const measured = sumInCircle(warp, position, 36 / scale);
      const what = `scale ${scale}, FWHM ${fwhmPixels}, rotation ${rotationDeg}:`;
      assertNear(measured.sum / fluxOf(star), 1, MMAG, what);
      assertNear(Math.hypot(measured.x - position.x, measured.y - position.y), 0, 0.01, what);
      assertNear(psfFlux(warp, position) / fluxOf(star), 1, 2 * MMAG, `PSF flux, ${what}`);
    }
  }
});

test("the variance predicts the scatter of apertures, although single pixels scatter less", () => {
  for (const scale of [1, 0.6, 1.7]) {
    const frame = trueCalexp({ ...blank, seed: scale, width: 560, height: 560, rotationDeg: 10 });
    const size = Math.round(460 / scale);
    const warp = warpExposure(frame, targetOf(size, 0.4 * scale));
    const radius = 6 / scale;
    const pulls = [];
    for (let y = radius + 1; y < size - radius - 1; y += 2.2 * radius) {
      for (let x = radius + 1; x < size - radius - 1; x += 2.2 * radius) {
        const { sum, variance } = sumInCircle(warp, { x: warp.x0 + x, y: warp.y0 + y }, radius);
        pulls.push(sum / Math.sqrt(variance));
      }
    }
    assertNear(standardDeviation(pulls), 1, 0.08, `scale ${scale}:`);
    assertNear(warp.metadata.weight * warp.variance[0], 1, 1e-3);
    assert.ok(standardDeviation(warp.image) < 0.95 * Math.sqrt(warp.variance[0]));
  }
});

test("a calibration that varies over the frame is applied where it holds", () => {
  const plain = trueCalexp({ ...blank, rotationDeg: 90 });
  const scaleAt = (x, y) => 2 + x / 100 - y / 300;
  const photoCalib = new PhotoCalib(ChebyshevField.approximate(plain.bbox, 1, scaleAt));
  const target = targetOf(64);
  const warp = warpExposure(plain.with({ image: plain.image.map(() => 1), photoCalib }), target);
  const source = pixelMapping(target.wcs, plain.wcs)(1010, -20);
  assertNear(warp.image[indexOf(warp, { x: 1010, y: -20 })], scaleAt(source.x, source.y), 1e-4);
});

test("masks follow their pixels, and NaN becomes a small hole", () => {
  const frame = trueCalexp({ ...blank, rotationDeg: 30 });
  frame.mask[indexOf(frame, { x: 60, y: 70 })] = MaskPlane.SAT;
  frame.image[indexOf(frame, { x: 90, y: 50 })] = Number.NaN;
  const target = targetOf(90);
  const warp = warpExposure(frame, target);
  const toTarget = pixelMapping(frame.wcs, target.wcs);
  assert.is(warp.mask[indexOf(warp, toTarget(60, 70))], MaskPlane.SAT);
  assert.is(warp.mask[indexOf(warp, toTarget(90, 50))], MaskPlane.NO_DATA);
  assert.ok(warp.mask.filter(Boolean).length <= 12 && warp.image.every(Number.isFinite));
});

test("a warp spans only the frame, and a frame that misses or has no calibration gives none", async () => {
  const frame = trueCalexp(blank);
  const warp = warpExposure(frame, targetOf(600));
  assert.ok(warp.width <= 160 && warp.width > 150 && warp.height <= 140);
  assert.is(warpExposure(frame, { ...targetOf(600), box: { x0: 0, y0: 0, width: 100, height: 100 } }), undefined);
  await assertRefused(() => warpExposure(frame.with({ photoCalib: undefined }), targetOf(60)), "calibration");
});

test.run();
