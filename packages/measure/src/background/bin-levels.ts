import { KernelModule, madSigma, medianInPlace, quantileInPlace } from "@skyloom/numeric";
import { wasmBase64 } from "../generated/clipped-sums-wasm.ts";
import type { Planes } from "../pixels/planes.ts";

interface ClippedSumsKernels {
  clippedSums(
    pixels: number,
    mask: number,
    stride: number,
    width: number,
    height: number,
    ignored: number,
    centre: number,
    reach: number,
    sums: number,
  ): void;
}

/** The sky in one bin. Where no pixel could be used, the level is NaN. */
export interface BinLevel {
  readonly level: number;
  readonly sigma: number;
  /** The part of the bin's pixels that were used. */
  readonly coverage: number;
  /** The mean position of those pixels. */
  readonly x: number;
  readonly y: number;
}

interface BinOptions {
  /** Where each bin begins, and where the last one ends, counted from the image's first pixel. */
  readonly columnEdges: readonly number[];
  readonly rowEdges: readonly number[];
  readonly ignoredBits: number;
  readonly clipSigma: number;
  /** Given a copy of the mask's rows from `top` on, sets ignored bits in it. */
  readonly hideMore?: (mask: Uint16Array, top: number, height: number) => void;
}

interface Guess {
  readonly level: number;
  readonly sigma: number;
  /** The least sigma to clip with. */
  readonly roughness: number;
}

const SAMPLE_SIZE = 150;
const MAX_PASSES = 8;

/** The clipped mean of each bin, row by row. A mean, unlike a median or a mode, is unbiased on integer pixels. */
export function measureBins(planes: Planes, options: BinOptions): BinLevel[] {
  const { columnEdges, rowEdges, ignoredBits, clipSigma } = options;
  const stride = planes.width;
  const capacity = stride * (rowEdges[1] + 1);
  const { kernels, arrays } = new KernelModule<ClippedSumsKernels>(wasmBase64).instantiate({
    image: [Float32Array, capacity],
    mask: [Uint16Array, capacity],
    sums: [Float64Array, 5],
  });

  function clipBin(left: number, width: number, top: number, height: number, guess: Guess): BinLevel & Guess {
    const imageAt = arrays.image.byteOffset + 4 * left;
    const maskAt = arrays.mask.byteOffset + 2 * left;
    const { sums } = arrays;
    const { roughness } = guess;
    let { level, sigma } = guess;
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const centre = Math.fround(level);
      const scale = Math.max(sigma, roughness);
      kernels.clippedSums(
        imageAt,
        maskAt,
        stride,
        width,
        height,
        ignoredBits,
        centre,
        clipSigma * scale,
        sums.byteOffset,
      );
      const shift = sums[1] / sums[0];
      level = centre + shift;
      sigma = Math.sqrt(Math.max(0, sums[2] / sums[0] - shift * shift));
      // So far out, a clip that is a little off changes the mean by a thousandth of sigma.
      const isOff = Math.abs(shift) > 0.25 * sigma || Math.abs(Math.max(sigma, roughness) - scale) > 0.12 * scale;
      if (!isOff) break;
    }
    const x = planes.x0 + left + sums[3] / sums[0];
    const y = planes.y0 + top + sums[4] / sums[0];
    return { level, sigma, roughness, coverage: sums[0] / (width * height), x, y };
  }

  const bins: (BinLevel & Guess)[] = [];
  for (let row = 0; row + 1 < rowEdges.length; row++) {
    const top = rowEdges[row];
    const height = rowEdges[row + 1] - top;
    arrays.image.set(planes.image.subarray(top * stride, (top + height) * stride));
    arrays.mask.set(planes.mask.subarray(top * stride, (top + height) * stride));
    options.hideMore?.(arrays.mask, planes.y0 + top, height);
    for (let column = 0; column + 1 < columnEdges.length; column++) {
      const left = columnEdges[column];
      const width = columnEdges[column + 1] - left;
      // The last bin is nearly always the best guess, and costs nothing.
      const last = column > 0 ? bins[bins.length - 1] : undefined;
      const quick = last && clipBin(left, width, top, height, last);
      if (quick && quick.coverage > 0.5 && Math.abs(quick.level - last.level) < last.sigma) {
        bins.push(quick);
        continue;
      }
      const guess = firstGuess(
        arrays.image.subarray(left),
        arrays.mask.subarray(left),
        stride,
        width,
        height,
        ignoredBits,
      );
      bins.push(clipBin(left, width, top, height, guess));
    }
  }
  return bins;
}

/**
 * The median and spread of a sample of a bin. Its roughness, from the steps between sampled pixels and their
 * neighbours, keeps the clip open to the next integer when the noise is under a count and the MAD is zero.
 */
function firstGuess(
  image: Float32Array,
  mask: Uint16Array,
  stride: number,
  width: number,
  height: number,
  ignoredBits: number,
): Guess {
  const values = new Float64Array(SAMPLE_SIZE);
  const steps = new Float64Array(SAMPLE_SIZE);
  let count = 0;
  // The R2 sequence (Roberts 2018) spreads any number of points evenly, and shares no period with the detector.
  for (let n = 0; n < 15 * SAMPLE_SIZE && count < SAMPLE_SIZE; n++) {
    const u = n * 0.7548776662466927;
    const v = n * 0.5698402909980532;
    const column = Math.floor((u - Math.floor(u)) * width);
    const index = Math.floor((v - Math.floor(v)) * height) * stride + column;
    if (mask[index] & ignoredBits || !Number.isFinite(image[index])) continue;
    values[count] = image[index];
    const step = column > 0 ? Math.abs(image[index] - image[index - 1]) : 0;
    steps[count++] = step < Infinity ? step : 0;
  }
  const level = medianInPlace(values.subarray(0, count));
  const largeStep = quantileInPlace(steps.subarray(0, count), 0.85);
  return { level, sigma: madSigma(values.subarray(0, count), level), roughness: largeStep / 2.5 };
}
