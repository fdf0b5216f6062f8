import { mean, median, medianInPlace } from "@skyloom/numeric";
import { type Box, measurePixelNoise, type RawPixels, robustVariance } from "@skyloom/survey";

export const OVERSCAN_FITS = ["smooth", "rowMedian", "median"] as const;
export type OverscanFit = (typeof OVERSCAN_FITS)[number];

interface OverscanModel {
  /** The bias level of each row of the data. */
  readonly levels: Float64Array;
  /** The read noise, squared, in counts. */
  readonly variance: number;
}

const CLIP_SIGMA = 4;
const SMOOTHING_HALF_WIDTH = 15;

function rowsOf({ image, width }: RawPixels, box: Box): Float32Array[] {
  return Array.from({ length: box.height }, (_, row) => {
    const start = (box.y0 + row) * width + box.x0;
    return image.subarray(start, start + box.width).filter(Number.isFinite);
  });
}

function meanNear(values: Float32Array, center: number, limit: number): number {
  let sum = 0;
  let count = 0;
  for (const value of values) {
    if (Math.abs(value - center) > limit) continue;
    sum += value;
    count++;
  }
  return count > 0 ? sum / count : center;
}

/** A running mean, plus as much of each row's own departure from it as is real banding and not read noise. */
function smoothRows(levels: Float64Array, noiseVariance: number): Float64Array {
  const smooth = levels.map((_, row) => {
    const reach = Math.min(SMOOTHING_HALF_WIDTH, row, levels.length - 1 - row);
    return mean(levels.subarray(row - reach, row + reach + 1));
  });
  const scatter = robustVariance(levels.map((level, row) => level - smooth[row]));
  const realFraction = scatter > noiseVariance ? 1 - noiseVariance / scatter : 0;
  return levels.map((level, row) => {
    const departure = level - smooth[row];
    const isJump = departure * departure > 25 * noiseVariance;
    return isJump ? level : smooth[row] + realFraction * departure;
  });
}

/** The bias level under `data`. An overscan beside the data gives one for each row; any other gives one for all. */
export function fitOverscan(pixels: RawPixels, data: Box, overscan: Box, fit: OverscanFit): OverscanModel {
  const rows = rowsOf(pixels, overscan);
  const { variance } = measurePixelNoise(pixels, overscan);
  const medians = Float64Array.from(rows, (row) => (row.length > 0 ? medianInPlace(row) : Number.NaN));
  const overall = median(medians);
  const limit = Math.max(CLIP_SIGMA * Math.sqrt(variance), 1) || Number.POSITIVE_INFINITY;
  const ofRows = medians.map((center, row) => {
    if (Number.isNaN(center)) return overall;
    return fit === "rowMedian" ? center : meanNear(rows[row], center, limit);
  });
  const isBeside = overscan.y0 < data.y0 + data.height && data.y0 < overscan.y0 + overscan.height;
  if (fit === "median" || !isBeside) return { levels: new Float64Array(data.height).fill(median(ofRows)), variance };

  const fitted = fit === "smooth" ? smoothRows(ofRows, (variance || 0) / overscan.width) : ofRows;
  const nearest = (row: number): number => Math.max(0, Math.min(overscan.height - 1, data.y0 + row - overscan.y0));
  return { levels: Float64Array.from({ length: data.height }, (_, row) => fitted[nearest(row)]), variance };
}
