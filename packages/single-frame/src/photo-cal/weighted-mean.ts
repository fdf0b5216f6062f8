/** The scatter that stated errors leave out is tried from the least to the most, in equal ratios. */
const SCATTER_MAG = { least: 1e-4, most: 1, steps: 48 };
/** Before any star is seen, that scatter is as likely to be below this as above it. */
const USUAL_SCATTER_MAG = 0.03;

interface Estimate {
  readonly mean: number;
  readonly variance: number;
  readonly logProbability: number;
}

function estimateWith(scatter: number, values: readonly number[], errors: readonly number[]): Estimate {
  const weights = errors.map((error) => 1 / (error ** 2 + scatter ** 2));
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const mean = values.reduce((sum, value, i) => sum + weights[i] * value, 0) / total;
  const deviance = weights.reduce((sum, weight, i) => sum + weight * (values[i] - mean) ** 2 - Math.log(weight), 0);
  // A half-Cauchy prior, times the width of this step.
  const prior = scatter / (1 + (scatter / USUAL_SCATTER_MAG) ** 2);
  return { mean, variance: 1 / total, logProbability: Math.log(prior) - (deviance + Math.log(total)) / 2 };
}

/**
 * The mean of magnitudes whose stated errors leave out some unknown scatter, and its error. Without that scatter the
 * few brightest stars would decide the result. Averaging over its possible values keeps the error honest for few stars.
 */
export function weightedMean(values: readonly number[], errors: readonly number[]): { mean: number; error: number } {
  const { least, most, steps } = SCATTER_MAG;
  const estimates = Array.from({ length: steps + 1 }, (_, step) =>
    estimateWith(least * (most / least) ** (step / steps), values, errors),
  );
  const peak = Math.max(...estimates.map(({ logProbability }) => logProbability));
  const odds = estimates.map(({ logProbability }) => Math.exp(logProbability - peak));
  const total = odds.reduce((sum, each) => sum + each, 0);
  const average = (of: (estimate: Estimate) => number): number =>
    estimates.reduce((sum, estimate, i) => sum + odds[i] * of(estimate), 0) / total;
  const mean = average((estimate) => estimate.mean);
  return { mean, error: Math.sqrt(average((estimate) => estimate.variance + (estimate.mean - mean) ** 2)) };
}
