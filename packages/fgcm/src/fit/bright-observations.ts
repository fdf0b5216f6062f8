import { groupItems, groupMedians } from "../grouping.ts";
import type { LightCurves } from "./light-curves.ts";
import type { MeanStars } from "./mean-stars.ts";
import type { SurveyLayout } from "./survey-layout.ts";

/** Observations this close to a star's brightest are taken to be free of cloud. */
const BRIGHT_RANGE_MAG = 0.15;

/**
 * A first guess at the cloud on each visit (Burke et al. 2018, section 5.1): the median of what its observations
 * have lost against the mean of their stars' bright ones. NaN for a visit with no star that is seen twice.
 */
export function cloudFromBrightObservations(
  layout: SurveyLayout,
  curves: LightCurves,
  { residual }: MeanStars,
): Float64Array {
  const { starts } = curves;
  const losses = new Float32Array(residual.length).fill(Number.NaN);
  for (let curve = 0; curve + 1 < starts.length; curve++) {
    const [first, end] = [starts[curve], starts[curve + 1]];
    if (end - first < 2) continue;
    let brightest = residual[first];
    for (let i = first + 1; i < end; i++) brightest = Math.min(brightest, residual[i]);
    let sum = 0;
    let count = 0;
    for (let i = first; i < end; i++) {
      if (residual[i] > brightest + BRIGHT_RANGE_MAG) continue;
      sum += residual[i];
      count++;
    }
    for (let i = first; i < end; i++) losses[i] = residual[i] - sum / count;
  }
  const visitOfFrame = Int32Array.from(layout.frames, (frame) => frame.visit.index);
  const visitOf = new Int32Array(losses.length);
  for (let i = 0; i < visitOf.length; i++) visitOf[i] = visitOfFrame[curves.frame[i]];
  return groupMedians(groupItems(visitOf, layout.visits.length), losses);
}
