import { median, quantile } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";

interface Pixels {
  readonly width: number;
  readonly image: Float32Array;
  readonly mask?: Uint16Array;
}

interface PixelNoise {
  /** The typical value of a pixel. */
  readonly level: number;
  /** The variance of one pixel about its surroundings. */
  readonly variance: number;
}

const MAX_SAMPLES = 20_000;
/** Pixels this far apart share their sky, but not the noise that resampling spreads between neighbours. */
const LAG_PX = 3;
const CLIP_SIGMA = 4;
const DARKER_FRACTION = 0.7;
const MIN_SIDE_TO_HALVE = 200;

/** The middle of a box, where the flat is most even. */
export function centralPart(box: Box): Box {
  const inset = (length: number): number => (length < MIN_SIDE_TO_HALVE ? 0 : Math.floor(length / 4));
  const [dx, dy] = [inset(box.width), inset(box.height)];
  return { x0: box.x0 + dx, y0: box.y0 + dy, width: box.width - 2 * dx, height: box.height - 2 * dy };
}

/** The indices of unmasked, finite pixels spread evenly over a box. */
export function samplePixels({ width, image, mask }: Pixels, box: Box): number[] {
  const count = box.width * box.height;
  const indices: number[] = [];
  const step = Math.max(1, count / MAX_SAMPLES);
  for (let n = 0; n * step < count; n++) {
    // The golden ratio shifts each sample, so that none of a detector's periods is in step with them.
    const position = Math.floor((n + (step > 1 ? (n * 0.618034) % 1 : 0)) * step) % count;
    const i = (box.y0 + Math.floor(position / box.width)) * width + box.x0 + (position % box.width);
    if (Number.isFinite(image[i]) && !mask?.[i]) indices.push(i);
  }
  return indices;
}

/** The variance of values with outliers. Unlike a quantile's, it has no steps when they are integers. */
export function robustVariance(values: ArrayLike<number>): number {
  const sizes = Float64Array.from(values, Math.abs).sort();
  let limit = (CLIP_SIGMA * sizes[Math.floor(0.9 * sizes.length)]) / 1.645;
  let variance = Number.NaN;
  for (let pass = 0; pass < 4; pass++) {
    const kept = sizes.subarray(0, sizes.findLastIndex((size) => size <= limit) + 1);
    variance = kept.reduce((sum, size) => sum + size * size, 0) / kept.length;
    limit = CLIP_SIGMA * Math.sqrt(variance);
  }
  return variance;
}

/** The level and noise of the sky in a box, from differences along rows, which gradients and stars barely touch. */
export function measurePixelNoise(pixels: Pixels, box: Box): PixelNoise {
  const { image, mask } = pixels;
  const lag = Math.min(LAG_PX, Math.floor((box.width - 1) / 2));
  const samples = samplePixels(pixels, { ...box, x0: box.x0 + lag, width: box.width - 2 * lag }).filter(
    (i) => Number.isFinite(image[i - lag] + image[i + lag]) && !mask?.[i - lag] && !mask?.[i + lag],
  );
  if (samples.length === 0 || lag === 0) return { level: Number.NaN, variance: Number.NaN };
  // The mean of three pixels is independent of their curvature, so keeping the darker places biases nothing.
  const means = samples.map((i) => (image[i - lag] + image[i] + image[i + lag]) / 3);
  const brightest = quantile(means, DARKER_FRACTION);
  const curvatures = samples
    .filter((_, n) => means[n] <= brightest)
    .map((i) => image[i] - (image[i - lag] + image[i + lag]) / 2);
  return { level: median(means), variance: robustVariance(curvatures) / 1.5 };
}
