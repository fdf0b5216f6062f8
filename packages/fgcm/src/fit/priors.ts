import type { ClearSkyModel } from "./clear-sky-model.ts";
import { FrameTerms, POLYNOMIAL_SIZE } from "./frame-terms.ts";
import type { MeasuredTerms } from "./measured-terms.ts";
import { grayPrecisions, type PhotometricChoice } from "./photometric-visits.ts";
import { excessScatter } from "./scatter.ts";
import type { SurveyLayout } from "./survey-layout.ts";

/** For each coefficient of a star flat, in magnitudes. */
const FLAT_SIGMAS: readonly number[] = [0.1, 0.05, 0.05, 0.01, 0.01, 0.01];

/** Starting guesses for the structure in a visit's gray: in clear sky, in magnitudes, and as a share of any cloud. */
const GUESSED_CLEAR_STRUCTURE_MAG = 0.003;
const GUESSED_CLOUD_STRUCTURE = 0.1;
const THINNEST_CLOUD_MAG = 0.01;
/** A term that the stars put this far outside its prior is set free. */
const ESCAPE_SIGMA = 4;
/** A lone detector has no gray apart from its visit's. */
const PINNED_SIGMA_MAG = 1e-5;

/** The precision of every term's prior. Those of the gray terms are measured from the survey itself. */
export function priorPrecisions(
  layout: SurveyLayout,
  sky: ClearSkyModel,
  { values, variances }: MeasuredTerms,
  choice: PhotometricChoice,
): FrameTerms {
  const precisions = new FrameTerms(layout);
  precisions.visitLoss.set(grayPrecisions(layout, choice));
  precisions.flats.set(precisions.flats.map((_, i) => FLAT_SIGMAS[i % POLYNOMIAL_SIZE] ** -2));

  const clouds = values.visitLoss.map((loss, visit) =>
    choice.isWithinCuts[visit] ? 0 : Math.max(Math.abs(loss - sky.loss[visit]), THINNEST_CLOUD_MAG),
  );
  for (const term of ["eastGradient", "northGradient"] as const) {
    precisions[term].set(structurePrecisions(values[term], variances[term], clouds));
  }

  const lone = layout.frames.filter((frame) => frame.visit.frames.length === 1);
  const frameVariances = variances.frameGray.slice();
  for (const { index } of lone) frameVariances[index] = Number.POSITIVE_INFINITY;
  const frameClouds = Float64Array.from(layout.frames, (frame) => clouds[frame.visit.index]);
  precisions.frameGray.set(structurePrecisions(values.frameGray, frameVariances, frameClouds));
  for (const { index } of lone) precisions.frameGray[index] = PINNED_SIGMA_MAG ** -2;
  return precisions;
}

/** Models a term's variance as a constant plus a part that grows with the cloud, and measures both. */
function structurePrecisions(values: Float64Array, variances: Float64Array, clouds: Float64Array): Float64Array {
  const measured = [...values.keys()].filter((i) => Number.isFinite(variances[i]));
  const clear = measured.filter((i) => clouds[i] === 0).map((i) => ({ value: values[i], variance: variances[i] }));
  const clearVariance = excessScatter(clear, GUESSED_CLEAR_STRUCTURE_MAG) ** 2;
  const cloudy = measured
    .filter((i) => clouds[i] > 0)
    .map((i) => ({ value: values[i] / clouds[i], variance: (variances[i] + clearVariance) / clouds[i] ** 2 }));
  const share = excessScatter(cloudy, GUESSED_CLOUD_STRUCTURE);

  return values.map((value, i) => {
    const variance = clearVariance + (share * clouds[i]) ** 2;
    return value * value > ESCAPE_SIGMA ** 2 * (variance + variances[i]) ? value ** -2 : 1 / variance;
  });
}
