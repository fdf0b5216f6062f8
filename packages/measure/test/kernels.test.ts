import { Random } from "@skyloom/base";
import { mean } from "@skyloom/numeric";
import { MaskPlane } from "@skyloom/survey";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertNear } from "#test/near";
import { measureBins } from "../src/background/bin-levels.ts";
import { createMatchedFilter } from "../src/detection/matched-filter.ts";
import { paintGaussians } from "../src/galaxy/gaussian-painter.ts";
import { sumApertures } from "../src/pixels/aperture.ts";
import { clearMaskBits } from "../src/pixels/clear-mask-bits.ts";
import { fillHoles } from "../src/pixels/fill-holes.ts";
import { weightedSums } from "../src/pixels/weighted-sums.ts";
import { addGaussian, eachPixel, noiseImage } from "./images.ts";

// Each tuned loop, against the plainest way to the same numbers.

function imageWithHoles(width, height, seed) {
  const exposure = noiseImage({ width, height, seed, x0: 7, y0: -3 });
  const random = new Random(seed);
  const isHole = new Uint8Array(width * height);
  const spoilers = [
    ["image", Number.NaN],
    ["image", -Infinity],
    ["variance", Infinity],
    ["variance", Number.NaN],
    ["mask", MaskPlane.NO_DATA],
  ];
  eachPixel(exposure, (i) => {
    exposure.variance[i] = random.uniform(50, 150);
  });
  for (const [plane, value] of spoilers) {
    const i = random.integer(width * height);
    exposure[plane][i] = value;
    isHole[i] = 1;
  }
  return { exposure, isHole };
}

test("the matched filter equals a direct convolution, at any width and beside holes", () => {
  for (const [width, height, sigma] of [
    [1, 9, 1],
    [16, 5, 0.7],
    [37, 23, 1.6],
    [50, 20, 4],
  ]) {
    const { exposure, isHole } = imageWithHoles(width, height, width);
    const radius = Math.ceil(3 * sigma);
    const gaussian = (offset) => (Math.abs(offset) > radius ? 0 : Math.exp(-0.5 * (offset / sigma) ** 2));
    const total = Array.from({ length: 2 * radius + 1 }, (_, i) => gaussian(i - radius)).reduce((a, b) => a + b) ** 2;
    const filter = createMatchedFilter(exposure, sigma);
    for (const row of [height - 1, 0, 1, 2, height >> 1]) {
      filter.smoothRow(row);
      for (let column = 0; column < width; column++) {
        let [signal, variance] = [0, 0];
        for (let i = 0; i < width * height; i++) {
          if (isHole[i]) continue;
          const weight = (gaussian((i % width) - column) * gaussian(Math.floor(i / width) - row)) / total;
          signal += weight * exposure.image[i];
          variance += weight ** 2 * exposure.variance[i];
        }
        assertNear(filter.signal[column], signal, 1e-4);
        assertNear(filter.variance[column], variance, 1e-4);
      }
      const isAbove = (x) => filter.signal[x] > 0.2 * Math.sqrt(filter.variance[x]);
      const edges = [...filter.signal.keys()].flatMap((x) =>
        isAbove(x) ? [x - 1, x + 1].flatMap((side) => (isAbove(side) ? [] : [x])) : [],
      );
      assert.equal([...filter.findRuns(0.2)], edges);
    }
  }
});

test("a bin's level is the mean of its unmasked, finite pixels", () => {
  const { exposure } = imageWithHoles(45, 31, 5);
  const options = { columnEdges: [0, 22, 45], rowEdges: [0, 31], ignoredBits: MaskPlane.NO_DATA, clipSigma: 50 };
  for (const [i, bin] of measureBins(exposure, options).entries()) {
    const pixels = [];
    eachPixel(exposure, (index, x, y) => {
      const value = exposure.image[index];
      if (Number(x - 7 >= 22) === i && !exposure.mask[index] && Number.isFinite(value)) pixels.push({ value, x, y });
    });
    assertNear(bin.level, mean(pixels.map(({ value }) => value)), 1e-4);
    assertNear(bin.x, mean(pixels.map(({ x }) => x)), 1e-6);
    assertNear(bin.y, mean(pixels.map(({ y }) => y)), 1e-6);
  }
});

test("every kind of hole is found and filled, and the exposure is left alone", () => {
  const { exposure, isHole } = imageWithHoles(211, 97, 3);
  const before = exposure.clone();
  const filled = fillHoles(exposure);
  assert.equal(
    filled.image,
    exposure.image.map((value, i) => (isHole[i] ? 0 : value)),
  );
  assert.equal(
    filled.variance,
    exposure.variance.map((value, i) => (isHole[i] ? 0 : value)),
  );
  assert.equal(exposure.mask, before.mask);
  assert.is(fillHoles(noiseImage()).hasHoles, false);
});

test("mask bits are cleared, and no others", () => {
  const random = new Random("mask");
  const mask = new Uint16Array(20_001).map(() => random.integer(65_536));
  const expected = mask.map((value) => value & ~0x8020);
  clearMaskBits(mask, 0x8020);
  assert.equal(mask, expected);
});

/** A pixel's overlap with a circle, by the midpoint rule on its chords. */
function overlap(dx, dy, radius) {
  let area = 0;
  for (let step = 0; step < 2000; step++) {
    const half = Math.sqrt(Math.max(0, radius ** 2 - (dx - 0.5 + (step + 0.5) / 2000) ** 2));
    area += Math.max(0, Math.min(dy + 0.5, half) - Math.max(dy - 0.5, -half)) / 2000;
  }
  return area;
}

test("apertures weight each pixel by its exact overlap, also off the edge", () => {
  const random = new Random("apertures");
  const planes = fillHoles(imageWithHoles(21, 19, 9).exposure);
  const centres = [
    { x: 17, y: 6 },
    { x: 16.5, y: 5.5 },
    { x: 8.2, y: -1.9 },
    { x: random.uniform(14, 20), y: random.uniform(3, 9) },
  ];
  const radii = [0.3, 0.5, 1, 2.7, 6];
  for (const centre of centres) {
    for (const [k, sum] of sumApertures(planes, centre, radii).entries()) {
      let [flux, noise, holes] = [0, 0, 0];
      eachPixel(planes, (i, x, y) => {
        const weight =
          Math.hypot(x - centre.x, y - centre.y) > radii[k] + 1 ? 0 : overlap(x - centre.x, y - centre.y, radii[k]);
        flux += weight * planes.image[i];
        noise += weight ** 2 * planes.variance[i];
        if (planes.variance[i] === 0) holes += weight;
      });
      assertNear(sum.flux, flux, 2e-3);
      assertNear(sum.fluxErr, Math.sqrt(noise), 2e-3);
      assertNear(sum.holeFraction * Math.PI * radii[k] ** 2, holes, 1e-4);
    }
  }
  const flat = noiseImage({ width: 301 });
  flat.image.fill(1);
  for (const radius of [3, 35, 140]) {
    assertNear(sumApertures(fillHoles(flat), { x: 150.31, y: 149.77 }, [radius])[0].flux, Math.PI * radius ** 2, 1e-7);
  }
});

test("painted Gaussians and weighted sums equal their formulas", () => {
  const moments = { xx: 5, yy: 2.2, xy: -1.7 };
  const centre = { x: 10.3, y: 9.6 };
  const plain = noiseImage({ width: 21, noise: 0 });
  addGaussian(plain, { ...centre, ...moments, flux: 1 });
  const { pixels } = paintGaussians([{ flux: 1, moments }], centre, 10);
  for (const [i, value] of plain.image.entries()) assertNear(pixels[i], value, 1e-6);

  const data = noiseImage({ width: 21 });
  const peak = 1 / (2 * Math.PI * Math.sqrt(5 * 2.2 - 1.7 ** 2));
  const expected = { sum: 0, x: 0, xy: 0, yy: 0 };
  eachPixel(data, (i, x, y) => {
    const value = (data.image[i] * plain.image[i]) / peak;
    expected.sum += value;
    expected.x += value * (x - centre.x);
    expected.xy += value * (x - centre.x) * (y - centre.y);
    expected.yy += value * (y - centre.y) ** 2;
  });
  const sums = weightedSums(data, centre.x, centre.y, moments);
  for (const [name, value] of Object.entries(expected)) assertNear(sums[name], value, 0.2, name);
});

test.run();
