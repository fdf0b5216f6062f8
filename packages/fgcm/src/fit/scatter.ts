import { median } from "@skyloom/numeric";

/** The median of the square of a unit Gaussian. */
const MEDIAN_CHI_SQUARE = 0.4549;

/** A measured value, whose mean is zero, and the variance that is already accounted for. */
interface Deviation {
  readonly value: number;
  readonly variance: number;
}

/** The variance to add to all, so that the median deviation is as large as expected. It is zero for no data. */
export function excessVariance(deviations: readonly Deviation[]): number {
  const excesses = deviations.map(({ value, variance }) => (value * value) / MEDIAN_CHI_SQUARE - variance);
  return Math.max(0, median(excesses) || 0);
}

/** The root of `excessVariance`, with `guess` counted as one more degree of freedom, so that few data do no harm. */
export function excessScatter(deviations: readonly Deviation[], guess: number, freedom = deviations.length): number {
  return Math.sqrt((freedom * excessVariance(deviations) + guess * guess) / (freedom + 1));
}
