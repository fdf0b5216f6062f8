import { medianInPlace } from "@skyloom/numeric";
import { type Exposure, MaskPlane } from "@skyloom/survey";

const REACH_PX = 4;
const ROWS_SAMPLED = 101;

/** The median of the values around `center`. It follows a step between amplifiers, and ignores a narrow defect. */
export function localMedian(values: Float32Array, center: number, first: number, end: number): number {
  return medianInPlace(values.slice(Math.max(first, center - REACH_PX), Math.min(end, center + REACH_PX + 1)));
}

function columnMedians({ image, width, height }: Exposure): Float32Array {
  const samples = new Float32Array(Math.min(height, ROWS_SAMPLED));
  const rowStarts = Array.from(samples, (_, n) => Math.floor(((n + 0.5) * height) / samples.length) * width);
  return Float32Array.from({ length: width }, (_, x) => {
    for (let n = 0; n < samples.length; n++) samples[n] = image[rowStarts[n] + x];
    return medianInPlace(samples);
  });
}

/** Marks the columns whose median is further from their neighbours' level than `toleranceAt` that level. */
export function markBadColumns(exposure: Exposure, toleranceAt: (level: number) => number): void {
  const { mask, width } = exposure;
  const medians = columnMedians(exposure);
  for (let x = 0; x < width; x++) {
    const level = localMedian(medians, x, 0, width);
    if (!(Math.abs(medians[x] - level) > toleranceAt(level))) continue;
    for (let i = x; i < mask.length; i += width) mask[i] |= MaskPlane.BAD;
  }
}
