import { medianInPlace, quantileInPlace } from "./select.ts";

// Every statistic here leaves its input alone, ignores values that are not finite, and is NaN if none is left.

const SIGMA_PER_MAD = 1.482602218505602;
const SIGMA_PER_IQR = 0.741301109252801;

function finiteCopy(values: ArrayLike<number>): Float64Array {
  const copy = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) copy[count++] = values[i];
  return copy.subarray(0, count);
}

export function mean(values: ArrayLike<number>): number {
  return meanAndSigma(finiteCopy(values)).mean;
}

/** The sample standard deviation, with n - 1 in the denominator. */
export function standardDeviation(values: ArrayLike<number>): number {
  return meanAndSigma(finiteCopy(values)).sigma;
}

export function median(values: ArrayLike<number>): number {
  return medianInPlace(finiteCopy(values));
}

/** The quantile at a fraction from 0 to 1, interpolated between ranks as numpy does. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  return quantileInPlace(finiteCopy(values), fraction);
}

/** The Gaussian sigma implied by the median absolute deviation about `centre`, which defaults to the median. */
export function madSigma(values: ArrayLike<number>, centre?: number): number {
  const copy = finiteCopy(values);
  const middle = centre ?? medianInPlace(copy);
  for (let i = 0; i < copy.length; i++) copy[i] = Math.abs(copy[i] - middle);
  return SIGMA_PER_MAD * medianInPlace(copy);
}

/** The Gaussian sigma implied by the interquartile range. */
export function iqrSigma(values: ArrayLike<number>): number {
  const copy = finiteCopy(values);
  return SIGMA_PER_IQR * (quantileInPlace(copy, 0.75) - quantileInPlace(copy, 0.25));
}

interface ClippedMean {
  readonly mean: number;
  /** The standard deviation of the values kept. */
  readonly sigma: number;
  /** How many values were kept. */
  readonly count: number;
}

interface ClipOptions {
  /** The default is 3. */
  readonly nSigma?: number;
  /** The default is 3. */
  readonly iterations?: number;
}

/** The mean of the values within `nSigma` of it. The first pass clips about the median, with a robust sigma. */
export function clippedMean(values: ArrayLike<number>, { nSigma = 3, iterations = 3 }: ClipOptions = {}): ClippedMean {
  const all = finiteCopy(values);
  let result = meanAndSigma(all);
  let centre = medianInPlace(all);
  let sigma = madSigma(all, centre) || result.sigma;
  const kept = new Float64Array(all.length);
  for (let pass = 0; pass < iterations && sigma > 0; pass++) {
    let count = 0;
    for (let i = 0; i < all.length; i++) if (Math.abs(all[i] - centre) <= nSigma * sigma) kept[count++] = all[i];
    if (count === 0) break;
    result = meanAndSigma(kept.subarray(0, count));
    centre = result.mean;
    sigma = result.sigma;
  }
  return result;
}

function meanAndSigma(values: Float64Array): ClippedMean {
  const count = values.length;
  let sum = 0;
  for (let i = 0; i < count; i++) sum += values[i];
  const average = sum / count;
  let squares = 0;
  for (let i = 0; i < count; i++) squares += (values[i] - average) ** 2;
  return { mean: average, sigma: count > 1 ? Math.sqrt(squares / (count - 1)) : Number.NaN, count };
}
