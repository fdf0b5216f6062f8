import { mean, standardDeviation } from "@skyloom/numeric";
import { separationArcsec } from "@skyloom/sky";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertNear } from "#test/near";
import { drawStar, encircledFraction, simulateField, simulateFrame, simulateScene } from "../src/index.ts";

const center = { ra: 10, dec: 20 };
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The sum of `weight(dx, dy)` times the light, around a point. */
function moment({ width, image }, x, y, weight) {
  return sum(Array.from(image, (value, i) => value * weight((i % width) - x, Math.floor(i / width) - y)));
}

test("a star has its flux, its centroid and the profile's encircled energy, however it is sampled", () => {
  for (const fwhmPixels of [1.5, 2.5, 6]) {
    const psf = { fwhmPixels, beta: 3, axisRatio: 1, angleRad: 0 };
    const canvas = { width: 201, height: 201, image: new Float32Array(201 * 201) };
    drawStar(canvas, psf, 100.3, 99.6, 1e5);
    assertNear(sum(canvas.image), 1e5, 50);
    assertNear(moment(canvas, 100.3, 99.6, (dx) => dx) / 1e5, 0, 0.002);
    const enclosed = moment(canvas, 100.3, 99.6, (dx, dy) => (Math.hypot(dx, dy) < 15 ? 1 : 0));
    assertNear(enclosed / 1e5, encircledFraction(psf, 15), 0.001);
  }
});

test("a galaxy has its flux, its half-light radius and its position angle", () => {
  const draw = (galaxy) =>
    simulateScene({
      seed: 1,
      center,
      objects: [{ id: 1n, ...center, mag: { r: 16 }, galaxy }],
      width: 301,
      height: 301,
      skyCounts: 0,
      seeing: { fwhmPixels: 1.5 },
    });
  const round = draw({ halfLightRadiusArcsec: 8, axisRatio: 1, positionAngleDeg: 0 });
  assertNear(sum(round.image) / 1e5, 1, 0.001);
  assertNear(moment(round, 150, 150, (dx, dy) => (Math.hypot(dx, dy) < 20 ? 1 : 0)) / 1e5, 0.5, 0.015);
  // North-east is up and to the left.
  const tilted = draw({ halfLightRadiusArcsec: 4, axisRatio: 0.3, positionAngleDeg: 45 });
  assert.ok(moment(tilted, 150, 150, (dx, dy) => dx * dy) < -0.8 * moment(tilted, 150, 150, (dx) => dx * dx));
});

test("the noise is that of the variance plane, in a bright sky and a dark one", () => {
  for (const skyCounts of [500, 2]) {
    const { exposure } = simulateFrame({ seed: 2, center, objects: [], skyCounts, readNoiseElectrons: 1 });
    assertNear(mean(exposure.image), skyCounts, 0.01 * Math.sqrt(skyCounts));
    assertNear(standardDeviation(exposure.image) ** 2 / exposure.variance[0], 1, 0.02);
  }
});

test("fields fill a frame across RA 0 and at a pole, and the header is off by the pointing error", () => {
  for (const center of [
    { ra: 0, dec: 0 },
    { ra: 200, dec: 89.99 },
  ]) {
    const objects = simulateField({ seed: 3, center, sizeArcsec: 512 * 0.4, starCount: 200 });
    const frame = simulateFrame({ seed: 3, center, objects, pointingErrorArcsec: 30 });
    assert.is(frame.sources.length, 200);
    assert.ok(objects.some(({ ra }) => ra < 180) && objects.some(({ ra }) => ra > 180));
    assertNear(separationArcsec(frame.headerWcs.pixelToSky(255.5, 255.5), center), 30, 0.01);
  }
});

test("a seed gives the same pixels every time, and another seed others", () => {
  const pixels = (seed) => simulateFrame({ seed, center, objects: [], width: 32, height: 32 }).exposure.image;
  assert.equal(pixels(4), pixels(4));
  assert.not.equal(pixels(4), pixels(5));
});

test.run();
