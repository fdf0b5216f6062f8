import { type Box, type Exposure, growBox, MaskPlane } from "@skyloom/survey";
import { BLOCK_SIZE } from "../warp/coarse-warp.ts";

/** One coarse warp beside the mean of all the others. */
export interface Comparison extends Box {
  /** The others' mean; where there are none, the warp's own value. */
  readonly others: Float32Array;
  /** The warp less the others, and its variance. Both are 0 where either is missing or masked. */
  readonly difference: Float32Array;
  readonly variance: Float32Array;
}

/** Running sums over coarse warps, from which the mean of all but any one of them follows. */
export class CoarseStack {
  readonly #box: Box;
  readonly #unusableBits: number;
  readonly #counts: Uint32Array;
  readonly #weights: Float64Array;
  readonly #values: Float64Array;
  readonly #variances: Float64Array;

  constructor(pixels: Box, badBits: number) {
    const [x0, y0, width, height] = [pixels.x0, pixels.y0, pixels.width, pixels.height].map((length) =>
      Math.floor(length / BLOCK_SIZE),
    );
    this.#box = growBox({ x0, y0, width, height }, 2);
    this.#unusableBits = badBits | MaskPlane.NO_DATA;
    const size = this.#box.width * this.#box.height;
    this.#counts = new Uint32Array(size);
    this.#weights = new Float64Array(size);
    this.#values = new Float64Array(size);
    this.#variances = new Float64Array(size);
  }

  add(coarse: Exposure, weight: number): void {
    const { image, variance, mask, width, height } = coarse;
    for (let row = 0, from = 0; row < height; row++) {
      for (let column = 0, to = this.#rowStart(coarse, row); column < width; column++, from++, to++) {
        if (mask[from] & this.#unusableBits) continue;
        this.#counts[to]++;
        this.#weights[to] += weight;
        this.#values[to] += weight * image[from];
        this.#variances[to] += weight * weight * variance[from];
      }
    }
  }

  /** Compares a warp that was added with the rest. */
  compare(coarse: Exposure, weight: number): Comparison {
    const { image, mask, width, height } = coarse;
    const others = image.slice();
    const [difference, variance] = [new Float32Array(image.length), new Float32Array(image.length)];
    for (let row = 0, to = 0; row < height; row++) {
      for (let column = 0, from = this.#rowStart(coarse, row); column < width; column++, from++, to++) {
        const ownCount = mask[to] & this.#unusableBits ? 0 : 1;
        if (this.#counts[from] <= ownCount) continue;
        const otherWeights = this.#weights[from] - ownCount * weight;
        others[to] = (this.#values[from] - ownCount * weight * image[to]) / otherWeights;
        if (ownCount === 0) continue;
        const ownVariance = coarse.variance[to];
        difference[to] = image[to] - others[to];
        variance[to] = ownVariance + (this.#variances[from] - weight * weight * ownVariance) / otherWeights ** 2;
      }
    }
    return { ...coarse.bbox, others, difference, variance };
  }

  #rowStart(part: Box, row: number): number {
    return (part.y0 + row - this.#box.y0) * this.#box.width + part.x0 - this.#box.x0;
  }
}
