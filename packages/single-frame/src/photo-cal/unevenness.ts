import { iqrSigma, median } from "@skyloom/numeric";
import type { Table } from "@skyloom/table";

const MIN_STARS = 20;
const MAX_USUAL_STEP_MAG = 0.05;
const MIN_SIGNIFICANCE = 4;
/** The error of a median, over that of a mean. */
const MEDIAN_INEFFICIENCY = 1.253;

/** How much the residuals differ between the stars with the lower and the higher half of `positions`, if they do. */
function significantStepMag(residuals: Float64Array, positions: Float64Array): number {
  const middle = median(positions);
  const halves = [
    residuals.filter((_, i) => positions[i] <= middle),
    residuals.filter((_, i) => positions[i] > middle),
  ];
  const step = Math.abs(median(halves[0]) - median(halves[1]));
  const error = MEDIAN_INEFFICIENCY * Math.hypot(...halves.map((half) => iqrSigma(half) / Math.sqrt(half.length)));
  return step > MIN_SIGNIFICANCE * error ? step : 0;
}

/** A doubt that one zero point serves the whole frame. `stars` are photoCal's matches. */
export function doubtOfEvenness(stars: Table): string | undefined {
  const all = stars.numbers("residual");
  const measured = stars.filter((row) => Number.isFinite(all[row]));
  if (measured.numRows < MIN_STARS) return undefined;
  const [x, y, residuals] = ["x", "y", "residual"].map((name) => measured.numbers(name));
  const [middleX, middleY] = [median(x), median(y)];
  const divisions = {
    "left and right": x,
    "bottom and top": y,
    "middle and edges": x.map((_, i) => Math.hypot(x[i] - middleX, y[i] - middleY)),
  };
  const [worst] = Object.entries(divisions)
    .map(([parts, positions]) => ({ parts, stepMag: significantStepMag(residuals, positions) }))
    .sort((a, b) => b.stepMag - a.stepMag);
  if (worst.stepMag < MAX_USUAL_STEP_MAG) return undefined;
  return (
    `the zero point differs by ${worst.stepMag.toFixed(2)} mag between the frame's ${worst.parts}. ` +
    "Its flat may be missing or poor, or it may be partly clouded."
  );
}
