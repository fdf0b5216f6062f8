import { FrameTerms } from "./frame-terms.ts";
import type { SurveyLayout } from "./survey-layout.ts";

/** The value that the stars alone would give each term, with no prior, and its variance: infinite with no stars. */
export interface MeasuredTerms {
  readonly values: FrameTerms;
  readonly variances: FrameTerms;
}

/** Weights below this are rounding error. */
const MIN_WEIGHT = 1e-3;

/** `starPull` and `starWeights` are the gradient and the diagonal of the stars' normal equations. */
export function measureTerms(
  layout: SurveyLayout,
  terms: FrameTerms,
  starPull: FrameTerms,
  starWeights: FrameTerms,
): MeasuredTerms {
  const values = new FrameTerms(layout, terms.all);
  const variances = new FrameTerms(layout);
  for (let i = 0; i < values.all.length; i++) {
    const weight = starWeights.all[i];
    variances.all[i] = weight > MIN_WEIGHT ? 1 / weight : Number.POSITIVE_INFINITY;
    if (weight > MIN_WEIGHT) values.all[i] += starPull.all[i] / weight;
  }

  // What a visit's frames have in common belongs to the visit.
  for (const { index, frames } of layout.visits) {
    const total = starWeights.visitLoss[index];
    if (!(total > MIN_WEIGHT)) continue;
    let common = 0;
    for (const frame of frames) common += (starWeights.frameGray[frame.index] * values.frameGray[frame.index]) / total;
    for (const frame of frames) values.frameGray[frame.index] -= common;
    values.visitLoss[index] = terms.visitLoss[index] + common;
  }
  return { values, variances };
}
