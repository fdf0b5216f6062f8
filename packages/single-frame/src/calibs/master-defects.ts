import { median, medianInPlace, quantile } from "@skyloom/numeric";
import { type Exposure, MaskPlane, measurePixelNoise, samplePixels } from "@skyloom/survey";

/** However hot a detector is, no more than this fraction of its pixels are given up. */
const MAX_HOT_FRACTION = 0.001;
const REACH_PX = 4;
const MAX_ROWS_SAMPLED = 256;

/** Marks the pixels of a bias or a dark that stand far above the rest, since they seldom hold steady. */
export function markHotPixels(master: Exposure, nSigma: number): void {
  const { image, mask } = master;
  const { level, variance } = measurePixelNoise(master, master);
  const hottest = quantile(
    samplePixels(master, master).map((i) => image[i]),
    1 - MAX_HOT_FRACTION,
  );
  const usual = level + nSigma * Math.sqrt(variance);
  if (!(usual > level)) return;
  // A few hot columns are more than the fraction, but are no reason to keep them.
  const threshold = Math.min(Math.max(usual, hottest), level + 10 * (usual - level));
  for (let i = 0; i < image.length; i++) if (image[i] > threshold) mask[i] |= MaskPlane.BAD;
}

/** The median of the values around `center`. It follows a step between amplifiers, and ignores a narrow defect. */
function localMedian(values: Float32Array, center: number, first: number, end: number): number {
  const reach = Math.min(REACH_PX, center - first, end - 1 - center);
  return medianInPlace(values.slice(center - reach, center + reach + 1));
}

function findBadColumns({ image, width, height }: Exposure, tolerance: number): number[] {
  const step = Math.ceil(height / MAX_ROWS_SAMPLED);
  const rows = Array.from({ length: Math.ceil(height / step) }, (_, n) => n * step);
  const levels = Float32Array.from({ length: width }, (_, x) => median(rows.map((y) => image[y * width + x])));
  return [...levels.keys()].filter((x) => !(Math.abs(levels[x] / localMedian(levels, x, 0, width) - 1) < tolerance));
}

export interface FlatLimits {
  readonly minResponse: number;
  readonly pixelTolerance: number;
  readonly columnTolerance: number;
}

/** Marks the pixels of a flat that see too little light, and the pixels and columns that are unlike their neighbours. */
export function markFlatDefects(flat: Exposure, { minResponse, pixelTolerance, columnTolerance }: FlatLimits): void {
  const { image, mask, width, height } = flat;
  for (let y = 0; y < height; y++) {
    const [first, end] = [y * width, (y + 1) * width];
    for (let i = first; i < end; i++) {
      const isOdd = Math.abs(image[i] - image[Math.max(first, i - REACH_PX)]) > (pixelTolerance / 2) * image[i];
      const isBad = isOdd && Math.abs(image[i] / localMedian(image, i, first, end) - 1) > pixelTolerance;
      if (isBad || !(image[i] >= minResponse && image[i] <= 1 / minResponse)) mask[i] |= MaskPlane.BAD;
    }
  }
  for (const x of findBadColumns(flat, columnTolerance)) {
    for (let y = 0; y < height; y++) mask[y * width + x] |= MaskPlane.BAD;
  }
}

export function countBadPixels({ mask }: Exposure): number {
  return mask.reduce((count, bits) => count + (bits & MaskPlane.BAD), 0);
}
