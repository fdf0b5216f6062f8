import { type Box, type Exposure, MaskPlane } from "@skyloom/survey";

/** Artefacts are sought in blocks of 2 x 2 pixels, which is four times as quick. */
export const BIN = 2;

/** An image in blocks. Its box counts blocks, and block (0, 0) starts at pixel (0, 0). */
export interface BinnedImage extends Box {
  /** The mean of each block; 0 where it has no data. */
  readonly mean: Float32Array;
  /** The variance of that mean; 0 where a pixel is missing or masked. */
  readonly variance: Float32Array;
}

/** The whole blocks within a box of pixels. */
export function blocksWithin({ x0, y0, width, height }: Box): Box {
  const [firstX, firstY] = [Math.ceil(x0 / BIN), Math.ceil(y0 / BIN)];
  const [endX, endY] = [Math.floor((x0 + width) / BIN), Math.floor((y0 + height) / BIN)];
  return { x0: firstX, y0: firstY, width: Math.max(0, endX - firstX), height: Math.max(0, endY - firstY) };
}

export function binWarp(warp: Exposure, badBits: number): BinnedImage {
  const box = blocksWithin(warp);
  const mean = new Float32Array(box.width * box.height);
  const variance = new Float32Array(mean.length);
  const { image, mask, variance: pixelVariance, width } = warp;
  for (let row = 0, block = 0; row < box.height; row++) {
    let lower = (BIN * (box.y0 + row) - warp.y0) * width + BIN * box.x0 - warp.x0;
    for (let column = 0; column < box.width; column++, block++, lower += BIN) {
      const upper = lower + width;
      const bits = mask[lower] | mask[lower + 1] | mask[upper] | mask[upper + 1];
      if (bits & MaskPlane.NO_DATA) continue;
      mean[block] = (image[lower] + image[lower + 1] + image[upper] + image[upper + 1]) / 4;
      if (bits & badBits) continue;
      variance[block] =
        (pixelVariance[lower] + pixelVariance[lower + 1] + pixelVariance[upper] + pixelVariance[upper + 1]) / 16;
    }
  }
  return { ...box, mean, variance };
}

/** Running sums over the binned warps, from which the mean of all but any one of them follows. */
export class BinnedStack {
  readonly #box: Box;
  readonly #count: Uint32Array;
  readonly #weight: Float64Array;
  readonly #weightedMean: Float64Array;
  readonly #weightedVariance: Float64Array;

  constructor(pixels: Box) {
    this.#box = blocksWithin(pixels);
    const size = this.#box.width * this.#box.height;
    this.#count = new Uint32Array(size);
    this.#weight = new Float64Array(size);
    this.#weightedMean = new Float64Array(size);
    this.#weightedVariance = new Float64Array(size);
  }

  add(binned: BinnedImage, weight: number): void {
    for (let row = 0, from = 0; row < binned.height; row++) {
      for (let column = 0, to = this.#rowStart(binned, row); column < binned.width; column++, from++, to++) {
        if (binned.variance[from] === 0) continue;
        this.#count[to]++;
        this.#weight[to] += weight;
        this.#weightedMean[to] += weight * binned.mean[from];
        this.#weightedVariance[to] += weight * weight * binned.variance[from];
      }
    }
  }

  /** The mean of the other warps, over the blocks of one that was added. Where there are none, it has that one's own. */
  without(binned: BinnedImage, weight: number): BinnedImage {
    const mean = binned.mean.slice();
    const variance = new Float32Array(mean.length);
    for (let row = 0, to = 0; row < binned.height; row++) {
      for (let column = 0, from = this.#rowStart(binned, row); column < binned.width; column++, from++, to++) {
        const isCounted = binned.variance[to] > 0;
        if (this.#count[from] <= (isCounted ? 1 : 0)) continue;
        const own = isCounted ? weight : 0;
        const others = this.#weight[from] - own;
        mean[to] = (this.#weightedMean[from] - own * binned.mean[to]) / others;
        variance[to] = (this.#weightedVariance[from] - own * own * binned.variance[to]) / (others * others);
      }
    }
    return { ...binned, mean, variance };
  }

  #rowStart(part: Box, row: number): number {
    return (part.y0 + row - this.#box.y0) * this.#box.width + part.x0 - this.#box.x0;
  }
}
