import { mean, median } from "@skyloom/numeric";
import { type Point, squaredDistance } from "../pattern/point-grid.ts";
import type { PointPair } from "../pattern/similarity.ts";
import { chiSquared, fitPlaneModel, formsUpTo, type ModelForm, type PlaneModel } from "./plane-model.ts";

/** `to` is in pixels, and `variance` is that of each of its coordinates, as far as the catalogues know. */
export interface Observation extends PointPair {
  readonly variance: number;
}

interface RobustFit {
  readonly model: PlaneModel;
  /** Inverse variances; 0 for an observation that was clipped. */
  readonly weights: readonly number[];
}

interface RobustFitOptions {
  readonly maxOrder: number;
  readonly rejectSigma: number;
  /** Points spread over the frame, where the model has to be right. */
  readonly frame: readonly Point[];
}

const STARS_PER_TERM = 2;
const MAX_CLIPPING_ROUNDS = 10;
/** No centroid is trusted beyond this, so that a few bright stars cannot rule the fit. */
const MIN_ERROR_PX = 0.01;
/** The median of a squared distance whose two coordinates have unit variance. */
const MEDIAN_SQUARE = 2 * Math.LN2;

const countUsed = (weights: readonly number[]): number => weights.filter((weight) => weight > 0).length;

const supportedBy = (weights: readonly number[], forms: readonly ModelForm[]): ModelForm[] =>
  forms.filter(({ order, termCount }) => order === 0 || countUsed(weights) >= STARS_PER_TERM * termCount);

/** Squared residuals, made fair: a model leans toward a star that it was fitted to, and is unsure at one left out. */
function fairSquares(observations: readonly Observation[], { model, weights }: RobustFit): number[] {
  const typicalWeight = median(weights.filter((weight) => weight > 0));
  return observations.map(({ from, to }, i) => {
    const variance = model.variance(from);
    const share = weights[i] > 0 ? Math.max(1 - weights[i] * variance, 1e-3) : 1 + typicalWeight * variance;
    return squaredDistance(model.predict(from), to) / share;
  });
}

/** Stated variances, with the floor that the better half of the stars show, and scaled up if still too small. */
function realVariances(observations: readonly Observation[], squares: readonly number[]): number[] {
  const stated = observations.map(({ variance }) => variance);
  const middle = median(stated);
  const excesses = squares.flatMap((square, i) => (stated[i] <= middle ? [square / MEDIAN_SQUARE - stated[i]] : []));
  const floor = Math.max(median(excesses), MIN_ERROR_PX ** 2);
  const scale = Math.max(1, median(squares.map((square, i) => square / (stated[i] + floor))) / MEDIAN_SQUARE);
  return stated.map((variance) => scale * (variance + floor));
}

/** The most flexible of the forms that the stars in use determine. */
function fitMostFlexible(
  observations: readonly Observation[],
  weights: readonly number[],
  forms: readonly ModelForm[],
): RobustFit | undefined {
  for (const form of supportedBy(weights, forms).toReversed()) {
    const model = fitPlaneModel(observations, weights, form);
    if (model) return { model, weights };
  }
  return undefined;
}

/** Reweights and clips until the choice of stars settles. A clipped star comes back if the model moves toward it. */
function clip(
  observations: readonly Observation[],
  start: RobustFit,
  forms: readonly ModelForm[],
  rejectSigma: number,
): RobustFit {
  let fit = start;
  for (let round = 0; round < MAX_CLIPPING_ROUNDS; round++) {
    const squares = fairSquares(observations, fit);
    // A scatter taken from few stars is itself uncertain, so the limit widens, as Student's t does.
    const limit = rejectSigma * (1 + 2 / Math.max(1, observations.length - fit.model.form.termCount));
    const weights = realVariances(observations, squares).map((variance, i) =>
      squares[i] <= limit ** 2 * variance ? 1 / variance : 0,
    );
    const isSettled = weights.every((weight, i) => weight > 0 === fit.weights[i] > 0);
    fit = fitMostFlexible(observations, weights, forms) ?? fit;
    if (isSettled && round > 0) break;
  }
  return fit;
}

/**
 * The model with the least error over the whole frame: the scatter that it leaves, plus its own uncertainty.
 * For stars spread evenly this is the Bayesian information criterion; it is stricter where it has to extrapolate.
 */
function chooseModel(
  observations: readonly Observation[],
  flexible: RobustFit,
  forms: readonly ModelForm[],
  frame: readonly Point[],
): RobustFit {
  const { weights } = flexible;
  const stars = countUsed(weights);
  const typicalWeight = mean(weights.filter((weight) => weight > 0));
  const caution = Math.max(1, Math.log(2 * stars) - 1);
  let best = { model: flexible.model, error: Number.POSITIVE_INFINITY };
  for (const form of supportedBy(weights, forms)) {
    const model = fitPlaneModel(observations, weights, form);
    if (!model) continue;
    const scatter = chiSquared(model, observations, weights) / (stars - form.termCount);
    const error = (scatter + Number.EPSILON) * (1 + caution * typicalWeight * mean(frame.map(model.variance)));
    if (error < best.error) best = { model, error };
  }
  return { model: best.model, weights };
}

/** Outliers are found first with the most flexible model, since a stiff one takes distorted corners for outliers. */
export function fitRobustly(
  observations: readonly Observation[],
  { maxOrder, rejectSigma, frame }: RobustFitOptions,
): RobustFit | undefined {
  const forms = formsUpTo(maxOrder);
  const start = fitMostFlexible(
    observations,
    observations.map(() => 1),
    forms,
  );
  if (!start) return undefined;
  const chosen = chooseModel(observations, clip(observations, start, forms, rejectSigma), forms, frame);
  return clip(observations, chosen, forms.slice(0, forms.indexOf(chosen.model.form) + 1), rejectSigma);
}
