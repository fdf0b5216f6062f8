import { madSigma, median } from "@skyloom/numeric";
import { CLOSING_CUTS_MAG } from "./photometric-visits.ts";
import type { Assessment, SurveyFit } from "./survey-fit.ts";

export interface CycleResult {
  /** Of the calibration that the cycle ends with. */
  readonly assessment: Assessment;
  /** By band: how far the cycle moved the visits' zero points, apart from their common scale. */
  readonly zptChange: readonly number[];
  readonly converged: boolean;
}

/** The first cycle only prepares the ground, so its steps are solved this much less closely. */
const FIRST_CYCLE_SLACK = 100;
/** Once the cuts have closed in, a step needs only to let visits change sides. */
const SETTLED_CUTS_MAG: readonly number[] = [0];
/** A move is small when it is this share of a visit's own error, or less than the tolerance. */
const NEGLIGIBLE_SHARE_OF_ERROR = 0.3;

/** A Gauss-Newton step that chooses the photometric visits afresh and, unless that changed nothing, a second. */
export function runCycle(fit: SurveyFit, cycle: number, toleranceMag: number): CycleResult {
  const chiSquareTolerance = fit.chiSquareTolerance * (cycle === 0 ? FIRST_CYCLE_SLACK : 1);
  const initial = fit.assess();
  const start = fit.terms.visitLoss.slice();
  const step = (from: Assessment, widths: readonly number[]): CycleResult => {
    fit.improve(from, widths, chiSquareTolerance);
    const assessment = fit.assess();
    if (cycle === 0) return { assessment, zptChange: fit.layout.bands.map(() => Number.NaN), converged: false };
    return { assessment, ...movementSince(start, fit, assessment, toleranceMag) };
  };
  const first = step(initial, CLOSING_CUTS_MAG);
  return first.converged ? first : step(first.assessment, SETTLED_CUTS_MAG);
}

function movementSince(
  start: Float64Array,
  fit: SurveyFit,
  { measured }: Assessment,
  toleranceMag: number,
): Omit<CycleResult, "assessment"> {
  const variances = measured.variances.visitLoss;
  const bands = fit.layout.bands.map(({ visits }) => {
    const withStars = visits.map(({ index }) => index).filter((index) => Number.isFinite(variances[index]));
    const change = madSigma(withStars.map((index) => fit.terms.visitLoss[index] - start[index]));
    const error = Math.sqrt(median(withStars.map((index) => variances[index])));
    return { change, isMoving: change > Math.max(toleranceMag, NEGLIGIBLE_SHARE_OF_ERROR * error) };
  });
  return { zptChange: bands.map(({ change }) => change), converged: !bands.some(({ isMoving }) => isMoving) };
}
