import { iqrSigma, median } from "@skyloom/numeric";
import { weightedMean } from "./weighted-mean.ts";

interface ZeroPointOptions {
  readonly nSigma: number;
  readonly nIter: number;
  readonly sigmaMax: number;
  readonly useMedian: boolean;
}

export interface ZeroPoint {
  readonly zp: number;
  /** The width of the distribution of the stars that were used. */
  readonly sigma: number;
  /** The standard error of `zp`. */
  readonly zpErr: number;
  readonly ngood: number;
  /** 1 for each star that survived the clipping. */
  readonly used: Uint8Array;
}

/** The shortest interval that holds half of a Gaussian is this many sigma wide. */
const HALF_WIDTH_IN_SIGMA = 1.349;
/** Sigma may grow to this many times that of the core. */
const CORE_FACTOR = 2;
/** With fewer stars than this, a gap is as likely as a core. */
const MIN_STARS_FOR_CORE = 8;
/** Stars that agree to this are never told apart. */
const MIN_SIGMA_MAG = 1e-3;
/** A sigma taken from few stars is often too small, so it is widened: to double for this many. */
const STARS_TO_DOUBLE_SIGMA = 8;

function shortestHalf(sorted: Float64Array): Float64Array {
  const count = Math.floor(sorted.length / 2) + 1;
  const widthFrom = (start: number): number => sorted[start + count - 1] - sorted[start];
  let best = 0;
  for (let start = 1; start + count <= sorted.length; start++) if (widthFrom(start) < widthFrom(best)) best = start;
  return sorted.subarray(best, best + count);
}

/** A crude mode, and the width of the core around it. Outliers on one side shift neither. */
function findCore(values: readonly number[]): { center: number; sigma: number } {
  if (values.length < MIN_STARS_FOR_CORE) return { center: median(values), sigma: Number.POSITIVE_INFINITY };
  const half = shortestHalf(Float64Array.from(values).sort());
  return { center: median(shortestHalf(half)), sigma: (half[half.length - 1] - half[0]) / HALF_WIDTH_IN_SIGMA };
}

/**
 * Iterative clipping of each star's own zero point. It starts from the mode, then clips about the median with a sigma
 * from the interquartile range, which may never grow so large that clipping stops. NaN is never used.
 * With no star left, `ngood` is 0 and the rest NaN.
 */
export function fitZeroPoint(
  differences: Float64Array,
  errors: ArrayLike<number>,
  { nSigma, nIter, sigmaMax, useMedian }: ZeroPointOptions,
  start?: number,
): ZeroPoint {
  const finite = [...differences.keys()].filter((i) => Number.isFinite(differences[i]));
  const valuesOf = (rows: readonly number[]): number[] => rows.map((i) => differences[i]);
  const errorOf = (row: number): number => errors[row] || 0;
  const core = findCore(valuesOf(finite));
  const ceiling = Math.min(sigmaMax, CORE_FACTOR * core.sigma);
  const widening = 1 + (STARS_TO_DOUBLE_SIGMA / finite.length) ** 1.5;

  let good = finite;
  let center = start ?? core.center;
  let sigma = Math.min(core.sigma, ceiling);
  for (let round = 0; round < nIter; round++) {
    // A faint star is no outlier for missing by its own error.
    const limitOf = (row: number): number =>
      nSigma * Math.min(Math.max(widening * sigma, errorOf(row), MIN_SIGMA_MAG), sigmaMax);
    const kept = finite.filter((row) => Math.abs(differences[row] - center) <= limitOf(row));
    const isSettled = round > 0 && kept.length === good.length && kept.every((row, i) => row === good[i]);
    good = kept;
    if (isSettled || good.length === 0) break;
    center = useMedian ? median(valuesOf(good)) : weightedMean(valuesOf(good), good.map(errorOf)).mean;
    sigma = Math.min(iqrSigma(valuesOf(good)), ceiling);
  }

  const used = new Uint8Array(differences.length);
  for (const row of good) used[row] = 1;
  const { mean, error } = weightedMean(valuesOf(good), good.map(errorOf));
  return { zp: mean, sigma: iqrSigma(valuesOf(good)), zpErr: error, ngood: good.length, used };
}
