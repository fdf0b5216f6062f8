import { median, medianInPlace } from "@skyloom/numeric";
import type { Exposure } from "@skyloom/survey";

export const SKY_BLOCK_PX = 64;
const SAMPLE_STEP_PX = 6;
const MIN_SAMPLES = 8;

/** The sky's level and variance in blocks of pixels: rough, but quick enough to judge single pixels by. */
export class CoarseSky {
  readonly #columns: number;
  readonly #levels: Float64Array;
  readonly #variances: Float64Array;

  constructor(exposure: Exposure) {
    this.#columns = Math.ceil(exposure.width / SKY_BLOCK_PX);
    this.#levels = fillGaps(blockMedians(exposure, exposure.image), this.#columns);
    this.#variances = fillGaps(blockMedians(exposure, exposure.variance), this.#columns);
  }

  /** Positions count from the image's first pixel. */
  level(x: number, y: number): number {
    return this.#levels[this.#block(x, y)];
  }

  variance(x: number, y: number): number {
    return this.#variances[this.#block(x, y)];
  }

  #block(x: number, y: number): number {
    return Math.floor(y / SKY_BLOCK_PX) * this.#columns + Math.floor(x / SKY_BLOCK_PX);
  }
}

function blockMedians({ width, height, mask }: Exposure, plane: Float32Array): Float64Array {
  const medians: number[] = [];
  const samples = new Float32Array(Math.ceil(SKY_BLOCK_PX / SAMPLE_STEP_PX) ** 2);
  for (let y0 = 0; y0 < height; y0 += SKY_BLOCK_PX) {
    for (let x0 = 0; x0 < width; x0 += SKY_BLOCK_PX) {
      const [xEnd, yEnd] = [Math.min(width, x0 + SKY_BLOCK_PX), Math.min(height, y0 + SKY_BLOCK_PX)];
      let count = 0;
      for (let y = y0; y < yEnd; y += SAMPLE_STEP_PX) {
        for (let x = x0; x < xEnd; x += SAMPLE_STEP_PX)
          if (mask[y * width + x] === 0) samples[count++] = plane[y * width + x];
      }
      medians.push(count >= MIN_SAMPLES ? medianInPlace(samples.subarray(0, count)) : Number.NaN);
    }
  }
  return Float64Array.from(medians);
}

/** A block with too few good pixels takes the median of its neighbours, or failing those of all blocks. */
function fillGaps(blocks: Float64Array, columns: number): Float64Array {
  const overall = median(blocks) || 0;
  return blocks.map((value, block) => {
    if (!Number.isNaN(value)) return value;
    const sideways = [-1, 0, 1].filter((dx) => (block % columns) + dx >= 0 && (block % columns) + dx < columns);
    const near = median(
      [-columns, 0, columns].flatMap((dy) => sideways.map((dx) => blocks[block + dy + dx] ?? Number.NaN)),
    );
    return Number.isNaN(near) ? overall : near;
  });
}
