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

const STEPS_IN_A_CYCLE = 2;
/** The first cycle only prepares the ground, so its steps are solved this much less closely. */
const FIRST_CYCLE_SLACK = 100;
/** Once the cuts have closed in, a step needs only to let visits change sides. */
const SETTLED_CUTS_MAG: readonly number[] = [0];
/** A step is small when it is this share of a visit's own error, or less than the tolerance. */
const NEGLIGIBLE_SHARE_OF_ERROR = 0.3;

/** A few Gauss-Newton steps, the first of which chooses the photometric visits afresh. */
export function runCycle(fit: SurveyFit, cycle: number, toleranceMag: number): CycleResult {
  const chiSquareTolerance = fit.chiSquareTolerance * (cycle === 0 ? FIRST_CYCLE_SLACK : 1);
  let assessment = fit.assess();
  const start = fit.terms.visitLoss.slice();
  for (let step = 0; step < STEPS_IN_A_CYCLE; step++) {
    fit.improve(assessment, step === 0 ? CLOSING_CUTS_MAG : SETTLED_CUTS_MAG, chiSquareTolerance);
    assessment = fit.assess();
  }

  const variances = assessment.measured.variances.visitLoss;
  const bands = fit.layout.bands.map(({ visits }) => {
    const measured = visits.map(({ index }) => index).filter((index) => Number.isFinite(variances[index]));
    const change = madSigma(measured.map((index) => fit.terms.visitLoss[index] - start[index]));
    const error = Math.sqrt(median(measured.map((index) => variances[index])));
    return { change, isMoving: change > Math.max(toleranceMag, NEGLIGIBLE_SHARE_OF_ERROR * error) };
  });
  return {
    assessment,
    zptChange: bands.map(({ change }) => (cycle > 0 ? change : Number.NaN)),
    converged: cycle > 0 && !bands.some(({ isMoving }) => isMoving),
  };
}
