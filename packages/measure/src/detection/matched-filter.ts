import { dot, KernelModule } from "@skyloom/numeric";
import { MaskPlane } from "@skyloom/survey";
import { wasmBase64 } from "../generated/matched-filter-wasm.ts";
import type { Planes } from "../pixels/planes.ts";

interface MatchedFilterKernels {
  clearHoles(image: number, variance: number, mask: number, width: number, holeBits: number): void;
  foldRows(rows: number, weights: number, radius: number, width: number, target: number): void;
  findRuns(signal: number, variance: number, width: number, threshold: number, runs: number): number;
}

/** Smooths an image with a Gaussian one row at a time, so that it needs the memory of only a few rows. */
export interface MatchedFilter {
  /** The latest row, smoothed, and its variance. Holes, and all beyond the image, count as zero. */
  readonly signal: Float32Array;
  readonly variance: Float32Array;
  /** Computes a row, counted from the image's first. It is quickest when the rows come in order. */
  smoothRow(row: number): void;
  /** The correlation of smoothed white noise between pixels that are `lag` apart. */
  correlation(lag: number): number;
  /** The first and last column of each run in the latest row that is above `threshold` sigma. */
  findRuns(threshold: number): Int32Array;
}

const BLOCK = 16;

export function createMatchedFilter(planes: Planes, sigmaPx: number): MatchedFilter {
  const { width, height } = planes;
  const radius = Math.ceil(3 * sigmaPx);
  const taps = 2 * radius + 1;
  const stride = Math.ceil(width / BLOCK) * BLOCK;
  const { kernels, arrays } = new KernelModule<MatchedFilterKernels>(wasmBase64).instantiate({
    imageRing: [Float32Array, taps * stride],
    varianceRing: [Float32Array, taps * stride],
    mask: [Uint16Array, stride],
    blank: [Float32Array, stride],
    line: [Float32Array, stride + 2 * radius],
    signal: [Float32Array, stride],
    variance: [Float32Array, stride],
    weights: [Float32Array, radius + 1],
    squaredWeights: [Float32Array, radius + 1],
    addresses: [Uint32Array, taps],
    runs: [Int32Array, width + 1],
  });
  arrays.weights.set(gaussianWeights(sigmaPx, radius));
  arrays.squaredWeights.set(arrays.weights.map((weight) => weight * weight));
  const rowInSlot = new Int32Array(taps).fill(-1);

  function load(row: number): void {
    const slot = row % taps;
    if (rowInSlot[slot] === row) return;
    rowInSlot[slot] = row;
    const start = row * width;
    const end = (row + 1) * width;
    arrays.imageRing.set(planes.image.subarray(start, end), slot * stride);
    arrays.varianceRing.set(planes.variance.subarray(start, end), slot * stride);
    arrays.mask.set(planes.mask.subarray(start, end));
    const offset = 4 * slot * stride;
    const imageAt = arrays.imageRing.byteOffset + offset;
    const varianceAt = arrays.varianceRing.byteOffset + offset;
    kernels.clearHoles(imageAt, varianceAt, arrays.mask.byteOffset, width, MaskPlane.NO_DATA);
  }

  function smooth(row: number, ring: Float32Array, weights: Float32Array, target: Float32Array): void {
    const { addresses, blank } = arrays;
    const lineAt = arrays.line.byteOffset + 4 * radius;
    for (let tap = 0; tap <= 2 * radius; tap++) {
      const source = row - radius + tap;
      addresses[tap] =
        source < 0 || source >= height ? blank.byteOffset : ring.byteOffset + 4 * (source % taps) * stride;
    }
    kernels.foldRows(addresses.byteOffset, weights.byteOffset, radius, width, lineAt);
    for (let tap = 0; tap <= 2 * radius; tap++) addresses[tap] = lineAt + 4 * (tap - radius);
    kernels.foldRows(addresses.byteOffset, weights.byteOffset, radius, width, target.byteOffset);
  }

  const { signal, variance, runs } = arrays;
  return {
    signal: signal.subarray(0, width),
    variance: variance.subarray(0, width),
    smoothRow(row) {
      for (let source = Math.max(0, row - radius); source <= Math.min(height - 1, row + radius); source++) load(source);
      smooth(row, arrays.imageRing, arrays.weights, signal);
      smooth(row, arrays.varianceRing, arrays.squaredWeights, variance);
    },
    correlation(lag) {
      const weights = [...arrays.weights.slice(1).reverse(), ...arrays.weights];
      return dot(weights.slice(lag), weights) / dot(weights, weights);
    },
    findRuns(threshold) {
      const count = kernels.findRuns(signal.byteOffset, variance.byteOffset, width, threshold, runs.byteOffset);
      return runs.subarray(0, 2 * count);
    },
  };
}

/** The middle weight and those to one side of it. All of them together sum to one. */
function gaussianWeights(sigmaPx: number, radius: number): number[] {
  const weights = Array.from({ length: radius + 1 }, (_, offset) => Math.exp(-0.5 * (offset / sigmaPx) ** 2));
  const total = 2 * weights.reduce((sum, weight) => sum + weight) - weights[0];
  return weights.map((weight) => weight / total);
}

/** An image convolved with a Gaussian of unit sum. NaN, and all beyond the edge, counts as zero. */
export function smoothImage(image: Float32Array, width: number, height: number, sigmaPx: number): Float32Array {
  const variance = new Float32Array(image.length);
  const mask = new Uint16Array(image.length);
  const filter = createMatchedFilter({ x0: 0, y0: 0, width, height, image, variance, mask }, sigmaPx);
  const smoothed = new Float32Array(image.length);
  for (let row = 0; row < height; row++) {
    filter.smoothRow(row);
    smoothed.set(filter.signal, row * width);
  }
  return smoothed;
}
