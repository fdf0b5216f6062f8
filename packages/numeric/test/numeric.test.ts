import { Random } from "@skyloom/base";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { assertNear } from "#test/near";
import { hasPython, needing } from "#test/needs";
import { askPython } from "#test/python";
import {
  Cholesky,
  chebyshevTerms,
  clippedMean,
  dot,
  interpolateLinear,
  iqrSigma,
  LeastSquares,
  madSigma,
  mean,
  median,
  naturalSpline,
  polynomialTerms,
  quantile,
  standardDeviation,
  termPowers,
} from "../src/index.ts";

const withScipy = needing(test, hasPython("scipy"), "scipy");

test("quantiles by selection equal those by sorting, with ties and in any order", () => {
  const random = new Random("quantiles");
  for (let trial = 0; trial < 400; trial++) {
    const values = Array.from({ length: 1 + random.integer(40) }, () => random.integer(trial % 2 ? 4 : 1000));
    const sorted = values.toSorted((a, b) => a - b);
    const fraction = [0, 0.5, 1, random.uniform()][trial % 4];
    const position = fraction * (values.length - 1);
    const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
    for (const order of [values, sorted, sorted.toReversed()]) {
      assertNear(quantile(order, fraction), below + (position % 1) * (above - below), 1e-9);
    }
  }
});

test("statistics skip what is not finite, and leave their input alone", () => {
  const values = Float64Array.of(3, Number.NaN, 1, Infinity, 2);
  assert.equal([median(values), mean(values), standardDeviation(values)], [2, 2, 1]);
  assert.equal([values[0], values[2]], [3, 1]);
  for (const statistic of [median, mean, madSigma, iqrSigma]) assert.ok(Number.isNaN(statistic([Number.NaN])));
});

test("robust statistics see a Gaussian through its outliers", () => {
  const random = new Random("outliers");
  const values = Array.from({ length: 20_000 }, (_, i) => (i % 100 === 0 ? 1e4 : random.normal(5, 2)));
  assertNear(madSigma(values), 2, 0.08);
  assertNear(iqrSigma(values), 2, 0.08);
  assertNear(clippedMean(values).mean, 5, 0.05);
  assertNear(clippedMean(values).count, 19_740, 40);
  assert.equal(clippedMean([7, 7, 7]), { mean: 7, sigma: 0, count: 3 });
});

test("least squares gives a line's coefficients and covariance, and refuses a singular problem", () => {
  const line = new LeastSquares(2);
  for (const x of [-1, 0, 1]) line.add([1, x], 3 + 2 * x, 4);
  const fit = line.solve();
  for (const [i, value] of [3, 2].entries()) assertNear(fit.coefficients[i], value, 1e-12);
  for (const [i, value] of [1 / 12, 0, 0, 1 / 8].entries()) assertNear(fit.covariance()[i], value, 1e-12);

  const singular = new LeastSquares(2);
  for (const x of [0.1, 0.2, 0.7]) singular.add([x, 3 * x], x);
  assert.is(singular.solve(), undefined);
  singular.addPrior(1, 0, 1);
  assertNear(singular.solve().coefficients[0], 1, 1e-9);
  assert.is(Cholesky.factor([1, 2, 2, 1], 2), undefined);
});

test("Cholesky solves random positive-definite systems", () => {
  const random = new Random("cholesky");
  for (let size = 1; size < 12; size++) {
    const rows = Array.from({ length: size }, () => Array.from({ length: size + 3 }, () => random.normal()));
    const matrix = rows.map((a) => rows.map((b) => dot(a, b)));
    const truth = rows.map(() => random.normal());
    const solved = Cholesky.factor(matrix.flat(), size).solve(matrix.map((row) => dot(row, truth)));
    for (const [i, value] of truth.entries()) assertNear(solved[i], value, 1e-9);
  }
});

test("the bases follow their stated powers", () => {
  const [u, v] = [0.3, -0.8];
  for (const [i, [p, q]] of termPowers(5).entries()) {
    assertNear(polynomialTerms(5, u, v)[i], u ** p * v ** q, 1e-14);
    assertNear(chebyshevTerms(5, u, v)[i], Math.cos(p * Math.acos(u)) * Math.cos(q * Math.acos(v)), 1e-13);
  }
});

withScipy("interpolation agrees with numpy and scipy, and a spline runs straight beyond its ends", () => {
  const given = { xs: [0, 1, 2.5, 3, 7], ys: [1, -2, 0.5, 4, 3], at: [0, 0.4, 2.5, 2.9, 6.1, 7] };
  const answer = askPython(
    `import numpy as np; from scipy.interpolate import CubicSpline
s = CubicSpline(given["xs"], given["ys"], bc_type="natural")
answer = {"spline": s(given["at"]).tolist(), "slopes": s([0, 7], 1).tolist(), "linear": np.interp(given["at"], given["xs"], given["ys"]).tolist()}`,
    given,
  );
  const spline = naturalSpline(given.xs, given.ys);
  for (const [i, x] of given.at.entries()) {
    assertNear(spline(x), answer.spline[i], 1e-12);
    assertNear(interpolateLinear(given.xs, given.ys, x), answer.linear[i], 1e-12);
  }
  assertNear(spline(-2), 1 - 2 * answer.slopes[0], 1e-12);
  assertNear(spline(10), 3 + 3 * answer.slopes[1], 1e-12);
  assert.is(interpolateLinear(given.xs, given.ys, 99), 3);
});

test.run();
