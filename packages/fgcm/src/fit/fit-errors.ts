import { groupBy, Random } from "@skyloom/base";
import { mean } from "@skyloom/numeric";
import { indicesTo } from "../grouping.ts";
import { FrameTerms, POLYNOMIAL_SIZE, polynomialAt } from "./frame-terms.ts";
import type { Island } from "./islands.ts";
import { NormalEquations } from "./normal-equations.ts";
import { isPhotometric } from "./photometric-visits.ts";
import { priorPrecisions } from "./priors.ts";
import { excessVariance } from "./scatter.ts";
import type { ReferencePulls } from "./star-equations.ts";
import type { Assessment, SurveyFit } from "./survey-fit.ts";
import type { Frame, SurveyLayout } from "./survey-layout.ts";

/** The variance of each frame's zero point about its band's common scale, in two parts. */
export interface FrameVariances {
  /** From the frame's own terms, which average out over a star's observations. */
  readonly own: Float64Array;
  /** From the modes that span its island, which do not. Infinite for a frame that nothing ties. */
  readonly shared: Float64Array;
}

/** A large survey holds many independent modes, so a few samples show their size. A small one can afford more. */
const SAMPLED_OBSERVATIONS = 5e5;
const MIN_SAMPLES = 2;
const MAX_SAMPLES = 40;
/** The accuracy of the look-up table, which no number of stars improves on. */
const MODEL_ERROR_MAG = 1e-4;

export function frameVariances(fit: SurveyFit, { equations, measured, referencePulls }: Assessment): FrameVariances {
  const { layout, sky } = fit;
  const precisions = priorPrecisions(layout, sky, measured, fit.choice);
  const system = new NormalEquations(layout, equations, sky, precisions);
  const random = new Random("errors of the fit");
  const count = Math.max(
    MIN_SAMPLES,
    Math.min(MAX_SAMPLES, Math.round(SAMPLED_OBSERVATIONS / fit.curves.frame.length)),
  );
  const samples = indicesTo(count).map(() => centreLosses(layout, system.sampleError(random, fit.chiSquareTolerance)));

  const own = ownVariances(layout, new FrameTerms(layout, system.diagonal));
  const shared = new Float64Array(own.length).fill(Number.POSITIVE_INFINITY);
  const scales = new Map<Island["band"], number[]>();
  for (const { band, visits } of islandsOnOneScale(fit, referencePulls)) {
    const frames = visits.flatMap((visit) => visit.frames);
    const withStars = frames.filter((frame) => equations.frameCounts[frame.index] > 0);
    // The largest island comes first, and its mean is the band's scale.
    const scale = scales.get(band) ?? samples.map((sample) => mean(withStars.map((frame) => sample[frame.index])));
    scales.set(band, scale);
    const errorsOf = ({ index }: Frame) =>
      samples.map((sample, k) => ({ value: sample[index] - scale[k], variance: own[index] }));
    const variance = withStars.length > 0 ? excessVariance(withStars.flatMap(errorsOf)) : Number.POSITIVE_INFINITY;
    for (const { index } of frames) shared[index] = variance + MODEL_ERROR_MAG ** 2;
  }
  return { own, shared };
}

/** The islands that clear sky or references hold in place; or, in a band with no such island, its largest. */
function islandsOnOneScale({ islands, choice }: SurveyFit, pulls: ReferencePulls): Island[] {
  const isAnchored = ({ visits, curves }: Island): boolean =>
    visits.some((visit) => isPhotometric(choice, visit)) || curves.some((curve) => pulls.weight[curve] > 0);
  return [...groupBy(islands, (island) => island.band).values()].flatMap((inBand) =>
    inBand.some(isAnchored) ? inBand.filter(isAnchored) : inBand[0],
  );
}

function centreLosses({ frames }: SurveyLayout, terms: FrameTerms): Float64Array {
  const polynomials = new Float64Array(frames.length * POLYNOMIAL_SIZE);
  terms.expand(polynomials);
  return Float64Array.from(frames, ({ index }) => polynomialAt(polynomials, index * POLYNOMIAL_SIZE, 0, 0));
}

/** The variance that each frame would have if its terms were independent of all others. */
function ownVariances({ frames }: SurveyLayout, precisions: FrameTerms): Float64Array {
  return Float64Array.from(frames, ({ index, visit, flat, east, north }) => {
    const gradients =
      east[0] ** 2 / precisions.eastGradient[visit.index] + north[0] ** 2 / precisions.northGradient[visit.index];
    const grays = 1 / precisions.visitLoss[visit.index] + 1 / precisions.frameGray[index];
    return grays + gradients + 1 / precisions.flats[flat * POLYNOMIAL_SIZE];
  });
}
