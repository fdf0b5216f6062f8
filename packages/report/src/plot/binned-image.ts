import type { Box, Exposure } from "@skyloom/survey";

/** The means of square bins of pixels, over a box of the sky. A bin with no data is NaN. */
export class BinnedImage {
  readonly width: number;
  readonly height: number;
  /** Pixels along a bin's side. */
  readonly binSize: number;
  readonly #box: Box;
  readonly #sums: Float32Array;
  readonly #counts: Float32Array;

  constructor(box: Box, maxSide: number) {
    this.#box = box;
    this.binSize = Math.ceil(Math.max(box.width, box.height) / maxSide);
    this.width = Math.ceil(box.width / this.binSize);
    this.height = Math.ceil(box.height / this.binSize);
    this.#sums = new Float32Array(this.width * this.height);
    this.#counts = new Float32Array(this.width * this.height);
  }

  /** The edges of the bins, in pixel coordinates. */
  get extent(): { x: [number, number]; y: [number, number] } {
    const edges = (start: number, bins: number): [number, number] => [start - 0.5, start - 0.5 + bins * this.binSize];
    return { x: edges(this.#box.x0, this.width), y: edges(this.#box.y0, this.height) };
  }

  /** Adds an exposure that lies inside the box, but for its pixels with any of the `ignored` mask bits. */
  add({ image, mask, x0, y0, width, height }: Exposure, ignored = 0): this {
    const binOfColumn = new Int32Array(width).map((_, x) => (x + x0 - this.#box.x0) / this.binSize);
    for (let y = 0, i = 0; y < height; y++) {
      const rowStart = Math.floor((y + y0 - this.#box.y0) / this.binSize) * this.width;
      for (let x = 0; x < width; x++, i++) {
        if (!Number.isFinite(image[i]) || (mask[i] & ignored) !== 0) continue;
        this.#sums[rowStart + binOfColumn[x]] += image[i];
        this.#counts[rowStart + binOfColumn[x]]++;
      }
    }
    return this;
  }

  means(): Float32Array {
    return this.#sums.map((sum, bin) => sum / this.#counts[bin]);
  }
}
