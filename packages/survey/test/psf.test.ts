import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Background, psfFromJson, TabulatedPsf, tabulate } from "../src/index.ts";

const bounds = { x0: 100, y0: -50, width: 800, height: 600 };
const gaussian = (sigma) => (dx, dy) => Math.exp(-(dx * dx + dy * dy) / (2 * sigma ** 2)) / (2 * Math.PI * sigma ** 2);
const sigmaAt = (x, y) => 1.5 + (0.2 * (x - 100)) / 800 + (0.1 * y) / 600;
const varying = () =>
  TabulatedPsf.fromProfiles((x, y) => gaussian(sigmaAt(x, y)), { radius: 10, oversampling: 2, order: 3, bounds });

function worstError(image, expected) {
  const errors = image.pixels.map((value, i) =>
    Math.abs(value - expected(image.x0 + (i % image.size), image.y0 + Math.floor(i / image.size))),
  );
  return Math.max(...errors) / Math.max(...image.pixels);
}

test("draws a Gaussian of any width at any sub-pixel position", () => {
  const random = new Random("gaussian");
  for (const sigma of [0.5, 0.8, 1.3, 2.4, 7]) {
    const psf = TabulatedPsf.gaussian(sigma);
    assert.ok(Math.abs(psf.fwhmPx / sigma - 2.3548) < 0.003);
    for (let trial = 0; trial < 10; trial++) {
      const [x, y] = [random.uniform(-20, 20), trial === 0 ? 0.5 : random.uniform(-20, 20)];
      assert.ok(worstError(psf.computeImage(x, y), (i, j) => gaussian(sigma)(i - x, j - y)) < 1e-3, `sigma ${sigma}`);
    }
  }
});

test("varies over the frame, and its SIMD images equal its plain profile", () => {
  const [psf, random] = [varying(), new Random("varying")];
  for (let radius = 0; radius <= 12; radius++) {
    const [x, y] = [random.uniform(100, 899), random.uniform(-50, 549)];
    const [image, profile] = [psf.computeImage(x, y, radius), psf.profileAt(x, y)];
    assert.is(image.size, 2 * Math.min(radius, 10) + 1);
    assert.ok(worstError(image, (i, j) => profile(i - x, j - y)) < 1e-6);
    assert.ok(worstError(image, (i, j) => gaussian(sigmaAt(x, y))(i - x, j - y)) < 1e-3);
  }
});

test("survives JSON exactly, and refuses a damaged or unknown model", () => {
  const json = JSON.parse(JSON.stringify(varying()));
  assert.equal(psfFromJson(json).computeImage(300.3, 20.8), varying().computeImage(300.3, 20.8));
  assert.throws(() => psfFromJson({ ...json, order: 2 }), /damaged/);
  assert.throws(() => psfFromJson({ ...json, kind: "other" }), /unknown kind "other"/);
});

test("lowers the order when the positions lie on a line", () => {
  const layout = { radius: 8, oversampling: 1, order: 2, bounds };
  const samples = [200, 300, 400, 500, 600, 700].map((x) => ({ x, y: 0, image: tabulate(layout, gaussian(2)) }));
  assert.is(TabulatedPsf.fromImages(samples, layout).order, 0);
  assert.throws(() => TabulatedPsf.fromImages([], layout), /no images/);
});

test("a background's SIMD rows equal its plain spline, also beyond its grid", () => {
  const random = new Random("background");
  for (const [xs, ys] of [
    [[5], [7]],
    [[3, 12.5, 30], [4.5]],
    [
      [3, 12.5, 20, 30],
      [-4, 9.5, 15, 22],
    ],
  ]) {
    const background = new Background({ xs, ys, values: xs.flatMap(() => ys.map(() => random.normal(100, 5))) });
    const pixels = { x0: -2, y0: -9, width: 37, height: 41, image: new Float32Array(37 * 41) };
    Background.fromJSON(JSON.parse(JSON.stringify(background))).addTo(pixels);
    pixels.image.forEach((value, i) => {
      assert.ok(Math.abs(value - background.at((i % 37) - 2, Math.floor(i / 37) - 9)) < 1e-4);
    });
  }
});

test.run();
