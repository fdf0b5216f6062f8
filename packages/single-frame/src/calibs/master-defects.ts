import { quantile } from "@skyloom/numeric";
import { type Exposure, MaskPlane, measurePixelNoise, samplePixels } from "@skyloom/survey";
import { localMedian, markBadColumns } from "../isr/bad-columns.ts";

/** However hot a detector is, no more than this fraction of its pixels are given up. */
const MAX_HOT_FRACTION = 0.001;
const REACH_PX = 4;
/** A column of a bias or a dark is bad if it is this many times a pixel's noise from its neighbours. */
const COLUMN_SIGMA = 10;

/** Marks the pixels and columns of a bias or a dark that stand far above the rest, since they seldom hold steady. */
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
  markBadColumns(master, () => COLUMN_SIGMA * Math.sqrt(variance));
}

interface FlatLimits {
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
  markBadColumns(flat, (level) => columnTolerance * level);
}

export function countBadPixels({ mask }: Exposure): number {
  return mask.reduce((count, bits) => count + (bits & MaskPlane.BAD), 0);
}
