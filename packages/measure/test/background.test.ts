import { Random } from "@skyloom/base";
import { MaskPlane } from "@skyloom/survey";
import { test } from "uvu";
import { assertRefused } from "#test/errors";
import { assertBelow, assertNear } from "#test/near";
import { SourceDetectionTask, SubtractBackgroundTask } from "../src/index.ts";
import { addGaussian, eachPixel, noiseImage } from "./images.ts";

const subtract = (exposure, options) => new SubtractBackgroundTask().run(exposure, options);

function subtractTwice(frame) {
  const rough = subtract(frame);
  return subtract(rough, new SourceDetectionTask().run(rough));
}

test("is unbiased on integer pixels, down to noise under a count", () => {
  const random = new Random("integers");
  for (const [sky, noise] of [
    [95.46, 4],
    [20.3, 1],
    [7.25, 0.5],
  ]) {
    const frame = noiseImage({ width: 256 });
    frame.image.set(frame.image.map(() => Math.round(random.normal(sky, noise))));
    assertNear(subtract(frame).background.level, sky, 0.015 * noise, `noise ${noise}`);
  }
});

test("follows a curved sky to its corners, across NaNs and a region with no data", () => {
  const frame = noiseImage({ width: 640, x0: 1000, y0: -200 });
  const skyAt = (x, y) => 500 + 0.2 * (x - 1000) - 0.1 * y + 1e-5 * (x - 1300) ** 2;
  eachPixel(frame, (i, x, y) => {
    frame.image[i] += i % 97 === 0 ? Number.NaN : skyAt(x, y);
    if (x > 1200 && x < 1420 && y > 0 && y < 170) [frame.image[i], frame.mask[i]] = [0, MaskPlane.NO_DATA];
  });
  const { background } = subtractTwice(frame);
  for (const [x, y] of [
    [1000, -200],
    [1639, 439],
    [1300, 80],
    [1190, 90],
    [1000, 439],
  ]) {
    assertNear(background.at(x, y), skyAt(x, y), 1, `at ${x}, ${y}`);
  }
});

test("is not lifted by a large galaxy or by a bright star's wings", () => {
  const frame = noiseImage({ width: 768 });
  addGaussian(frame, { x: 190, y: 200, flux: 3e6, xx: 30 ** 2 });
  eachPixel(frame, (i, x, y) => {
    frame.image[i] += 100 + 2e6 / (1 + ((x - 520) ** 2 + (y - 500) ** 2) / 9) ** 2;
  });
  const { background } = subtractTwice(frame);
  assertNear(background.at(190, 200), 100, 0.3);
  assertNear(background.at(520, 500), 100, 1, "a tenth of the noise, where the wing is 0.6 a bin away");
});

test("a second estimate replaces the first, so that the pixels and the background still sum to the frame", () => {
  const frame = noiseImage({ width: 200 });
  const original = frame.image.slice();
  const exposure = new SubtractBackgroundTask({ config: { binSize: 32 } }).run(subtract(frame));
  exposure.background.addTo(exposure);
  assertBelow(Math.max(...original.map((value, i) => Math.abs(value - exposure.image[i]))), 1e-4);
});

test("works on tiny and constant frames and under a full DETECTED mask, and refuses a frame with no pixels", async () => {
  for (const [width, height] of [
    [1, 1],
    [3, 2],
    [41, 51],
    [700, 2],
  ]) {
    const frame = noiseImage({ width, height });
    frame.image.fill(42);
    frame.mask.fill(MaskPlane.DETECTED);
    assertNear(subtract(frame).background.level, 42, 1e-9);
  }
  const blank = noiseImage();
  blank.image.fill(Number.NaN);
  await assertRefused(() => subtract(blank), "cannot measure the sky");
});

test.run();
