import { quantileInPlace } from "@skyloom/numeric";
import type { Box } from "@skyloom/survey";
import type { MatchedFilter } from "./matched-filter.ts";

const SAMPLED_ROWS = 32;
const MIN_SAMPLES = 400;
/** An image with no noise at all, such as a model, must not bring the threshold down to rounding errors. */
const MIN_SCALE = 0.2;

/**
 * The smoothed image's real noise over what its variance plane predicts. It differs from one when the gain is a
 * guess or the noise is correlated. Only the low side of the distribution is used, which sources do not reach.
 */
export function measureNoiseScale(filter: MatchedFilter, { width, height }: Box, sigmaPx: number): number {
  const step = Math.ceil(2.5 * sigmaPx);
  const rowStep = Math.max(step, Math.floor(height / SAMPLED_ROWS));
  const samples = new Float32Array(Math.ceil(height / rowStep) * Math.ceil(width / step));
  let count = 0;
  for (let row = rowStep >> 1; row < height; row += rowStep) {
    filter.smoothRow(row);
    for (let x = 0; x < width; x += step) {
      if (filter.variance[x] > 0) samples[count++] = filter.signal[x] / Math.sqrt(filter.variance[x]);
    }
  }
  if (count < MIN_SAMPLES) return 1;
  const at = (fraction: number): number => quantileInPlace(samples.subarray(0, count), fraction);
  // Crowding widens the first estimate and cold defects the second, so the smaller is the sounder.
  const fromCore = at(0.5) - at(0.1587);
  const fromTail = at(0.1587) - at(0.02275);
  return Math.max(MIN_SCALE, Math.min(fromCore, fromTail));
}
