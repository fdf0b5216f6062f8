import { dot, LeastSquares, type LinearFit, madSigma, median, termCount } from "@skyloom/numeric";
import { type Box, spatialTerms, supportedOrder } from "@skyloom/survey";
import type { Point } from "./planes.ts";

interface SpatialSample extends Point {
  readonly value: number;
  readonly sigma: number;
}

interface SpatialFit {
  readonly order: number;
  /** Which samples survived clipping. */
  readonly kept: readonly boolean[];
  /** The uncertainty of the field's mean level. */
  readonly meanErr: number;
  evaluate(x: number, y: number): number;
}

const SAMPLES_PER_TERM = 4;
/** A fit may be this much less certain than one sample, in variance, at the worst place on the frame. */
const MAX_LEVERAGE = 2;
const CLIP_SIGMA = 3.5;
const CLIP_PASSES = 4;

/** The highest order up to `maxOrder` for which there are enough points, spread widely enough over the bounds. */
export function highestOrder(points: readonly Point[], bounds: Box, maxOrder: number): number {
  let order = maxOrder;
  while (order > 0 && points.length < SAMPLES_PER_TERM * termCount(order)) order--;
  return supportedOrder(points, bounds, order, MAX_LEVERAGE);
}

/**
 * Fits a polynomial in position to one or more samples, with outliers clipped. Its order is the one that the
 * Bayesian information criterion prefers, among those that the samples' number and spread allow.
 */
export function fitSpatialField(samples: readonly SpatialSample[], bounds: Box, maxOrder: number): SpatialFit {
  const terms = samples.map(({ x, y }) => spatialTerms(bounds, maxOrder, x, y));
  const pullsOf = (coefficients: ArrayLike<number>): number[] =>
    samples.map(({ value, sigma }, i) => (value - dot(coefficients, terms[i])) / sigma);
  const clip = (pulls: number[], nSigma: number): boolean[] => {
    const limit = nSigma * Math.max(1, madSigma(pulls, 0));
    return pulls.map((pull) => Math.abs(pull) <= limit);
  };
  const solve = (order: number, used: readonly boolean[]): LinearFit | undefined => {
    const problem = new LeastSquares(termCount(order));
    for (const [i, { value, sigma }] of samples.entries()) if (used[i]) problem.add(terms[i], value, sigma ** -2);
    return problem.solve();
  };

  let best = { order: 0, coefficients: [median(samples.map(({ value }) => value))] as ArrayLike<number>, meanErr: 0 };
  let kept = clip(pullsOf(best.coefficients), 1.5 * CLIP_SIGMA);
  for (let pass = 0; pass < CLIP_PASSES; pass++) {
    if (pass > 0) kept = clip(pullsOf(best.coefficients), CLIP_SIGMA);
    const used = samples.filter((_, i) => kept[i]);
    const totalWeight = used.reduce((sum, { sigma }) => sum + sigma ** -2, 0);
    let bestScore = Infinity;
    for (let order = highestOrder(used, bounds, maxOrder); order >= 0; order--) {
      const fit = solve(order, kept);
      if (!fit) continue;
      const chi2 = pullsOf(fit.coefficients).reduce((sum, pull, i) => (kept[i] ? sum + pull * pull : sum), 1e-12);
      const score = used.length * Math.log(chi2) + termCount(order) * Math.log(used.length);
      if (score > bestScore) continue;
      bestScore = score;
      const meanErr = Math.sqrt(Math.max(1, chi2 / used.length) / totalWeight);
      best = { order, coefficients: fit.coefficients, meanErr };
    }
  }
  const { order, coefficients, meanErr } = best;
  return { order, kept, meanErr, evaluate: (x, y) => dot(coefficients, spatialTerms(bounds, order, x, y)) };
}
