import type { RawPixels } from "@skyloom/survey";

/** Noise does not give this many zeros in a row. */
const MIN_RUN_PX = 16;
/** Where more of the other pixels are zero, zero is a value that the sky takes. */
const MAX_STRAY_FRACTION = 0.01;
const MIN_DATA_FRACTION = 0.1;

/**
 * Turns to NaN the zeros with which a frame was padded when it was aligned or resampled: those at either end of a row,
 * and long runs. Taken for quiet sky, they would lower the threshold of detection. Gives their number.
 */
export function blankZeroPadding({ image, width }: RawPixels): number {
  const runs: [start: number, end: number][] = [];
  let [padding, strays] = [0, 0];
  for (let start = image.indexOf(0); start >= 0; ) {
    const rowEnd = start - (start % width) + width;
    let end = start + 1;
    while (end < rowEnd && image[end] === 0) end++;
    if (end - start >= MIN_RUN_PX || start % width === 0 || end === rowEnd) {
      runs.push([start, end]);
      padding += end - start;
    } else {
      strays += end - start;
    }
    start = image.indexOf(0, end);
  }
  const rest = image.length - padding;
  if (rest < MIN_DATA_FRACTION * image.length || strays > MAX_STRAY_FRACTION * rest) return 0;
  for (const [start, end] of runs) image.fill(Number.NaN, start, end);
  return padding;
}
