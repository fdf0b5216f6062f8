import { medianInPlace, quantile } from "@skyloom/numeric";
import type { Exposure } from "@skyloom/survey";
import { type CoarseSky, SKY_BLOCK_PX } from "./coarse-sky.ts";
import { RowKernels, rowOf } from "./row-kernels.ts";

// A cosmic ray is a pixel that stands above a pair of its neighbours by more than starlight can.
// How sharp starlight is comes from the frame's own stars.

interface CosmicRayOptions {
  /** How far above the sky a pixel must be. */
  readonly minSigma: number;
  /** A hit's neighbours are below this fraction of what the sharpest star's would be. */
  readonly contrast: number;
}

const MARGIN_PX = 4;
const NOISE_ALLOWANCE_SIGMA = 2.5;
const WING_SIGMA = 3;
const STAR_PEAK_SIGMA = 20;
const MIN_STARS = 5;
const MAX_PEAKS = 1000;
const SHARP_STAR_QUANTILE = 0.15;
/** The neighbours' share of the peak for stars with a FWHM of 1.4 pixels, assumed if none are seen, and of 3. */
const STAR_RATIO = { cautious: 0.25, max: 0.75 };
const MAX_PASSES = 4;

function findBrightPixels({ image, mask, width, height }: Exposure, sky: CoarseSky, minSigma: number): number[] {
  const kernels = new RowKernels(width);
  const thresholds = new Float32Array(width);
  const bright: number[] = [];
  for (let y = MARGIN_PX; y < height - MARGIN_PX; y++) {
    if (y === MARGIN_PX || y % SKY_BLOCK_PX === 0) {
      for (let x = 0; x < width; x += SKY_BLOCK_PX)
        thresholds.fill(sky.level(x, y) + minSigma * Math.sqrt(sky.variance(x, y)), x, x + SKY_BLOCK_PX);
      thresholds.fill(Number.POSITIVE_INFINITY, 0, MARGIN_PX).fill(Number.POSITIVE_INFINITY, -MARGIN_PX);
    }
    for (const x of kernels.listAbove(rowOf(image, width, y), thresholds))
      if (mask[y * width + x] === 0) bright.push(y * width + x);
  }
  return bright;
}

class CosmicRayFinder {
  readonly #exposure: Exposure;
  readonly #sky: CoarseSky;
  /** Offsets to one of each pair of neighbours: along the row, the column and the diagonals. */
  readonly #steps: readonly number[];
  readonly #around: readonly number[];
  readonly #ring = new Float32Array(8);
  /** The hits, with their true values: the image holds stand-ins while their neighbours are judged. */
  readonly #hits = new Map<number, number>();

  constructor(exposure: Exposure, sky: CoarseSky) {
    this.#exposure = exposure;
    this.#sky = sky;
    this.#steps = [1, exposure.width, exposure.width + 1, exposure.width - 1];
    this.#around = this.#steps.flatMap((step) => [step, -step]);
  }

  find({ minSigma, contrast }: CosmicRayOptions): number[] {
    const bright = findBrightPixels(this.#exposure, this.#sky, minSigma);
    const starRatio = this.#measureStarRatio(bright);
    const limits = [starRatio, starRatio, starRatio ** 2, starRatio ** 2].map((ratio) => contrast * ratio);
    const { image } = this.#exposure;
    let suspects = bright;
    for (let pass = 0; pass < MAX_PASSES && suspects.length > 0; pass++) {
      const found = suspects.filter((i) => this.#isHit(i, limits));
      // With a hit flattened, the rest of a wide track stands out in the next pass.
      const flattened = found.map((i) =>
        Math.min(...this.#steps.map((step) => (image[i - step] + image[i + step]) / 2)),
      );
      found.forEach((i, n) => {
        this.#hits.set(i, image[i]);
        image[i] = flattened[n];
      });
      suspects = this.#neighboursOf(found).filter((i) => this.#sigmaAbove(i, this.#skyLevel(i)) > minSigma);
    }
    const wings = this.#neighboursOf([...this.#hits.keys()]).filter((i) => this.#isWing(i));
    for (const [i, value] of this.#hits) image[i] = value;
    return [...this.#hits.keys(), ...wings];
  }

  /** A pair of neighbours over the peak, for the sharpest stars. Unlike a hit, a star lights all eight neighbours. */
  #measureStarRatio(bright: readonly number[]): number {
    const { image, mask, width } = this.#exposure;
    const ratios: number[] = [];
    const peaks = bright.filter(
      (i) => image[i] >= Math.max(image[i - 1], image[i + 1], image[i - width], image[i + width]),
    );
    const stride = Math.ceil(peaks.length / MAX_PEAKS);
    for (const i of peaks.filter((_, n) => n % stride === 0)) {
      const sky = this.#skyLevel(i);
      const isLit = (j: number): boolean =>
        mask[j] === 0 && image[j] <= image[i] && this.#sigmaAbove(j, sky) > WING_SIGMA;
      if (this.#sigmaAbove(i, this.#ringLevel(i)) < STAR_PEAK_SIGMA || !this.#around.every((step) => isLit(i + step)))
        continue;
      const fainterPair = Math.min(image[i - 1] + image[i + 1], image[i - width] + image[i + width]) / 2;
      ratios.push((fainterPair - sky) / (image[i] - sky));
    }
    if (ratios.length < MIN_STARS) return Math.min(STAR_RATIO.cautious, ...ratios);
    return Math.min(quantile(ratios, SHARP_STAR_QUANTILE), STAR_RATIO.max);
  }

  /** The block's level may be too high here, as beside a galaxy, so the pixel's own surroundings must agree. */
  #isHit(i: number, limits: readonly number[]): boolean {
    const sky = this.#skyLevel(i);
    return this.#isTooSharp(i, sky, limits) && this.#isTooSharp(i, Math.min(sky, this.#ringLevel(i)), limits);
  }

  #isTooSharp(i: number, sky: number, limits: readonly number[]): boolean {
    const { image, variance } = this.#exposure;
    const height = image[i] - sky - NOISE_ALLOWANCE_SIGMA * Math.sqrt(variance[i]);
    for (let direction = 0; direction < limits.length; direction++) {
      const step = this.#steps[direction];
      const excess = limits[direction] * height - ((image[i - step] + image[i + step]) / 2 - sky);
      if (excess > 0 && excess > (NOISE_ALLOWANCE_SIGMA * Math.sqrt(variance[i - step] + variance[i + step])) / 2)
        return true;
    }
    return false;
  }

  /** A hit's faint edge can be told only on blank sky. */
  #isWing(i: number): boolean {
    const [sky, ring] = [this.#skyLevel(i), this.#ringLevel(i)];
    const { width } = this.#exposure;
    const isOnSky = ring - sky < Math.sqrt(this.#sky.variance(i % width, Math.floor(i / width)));
    const lit = this.#around.filter((step) => this.#sigmaAbove(i + step, sky) > WING_SIGMA).length;
    return isOnSky && lit < 4 && this.#sigmaAbove(i, sky) > WING_SIGMA;
  }

  #neighboursOf(pixels: readonly number[]): number[] {
    const { mask, width, height } = this.#exposure;
    const isInside = (i: number): boolean =>
      Math.min(i % width, width - 1 - (i % width)) >= MARGIN_PX &&
      i >= MARGIN_PX * width &&
      i < (height - MARGIN_PX) * width;
    const all = new Set(pixels.flatMap((i) => this.#around.map((step) => i + step)));
    return [...all].filter((i) => !this.#hits.has(i) && mask[i] === 0 && isInside(i));
  }

  #skyLevel(i: number): number {
    const { width } = this.#exposure;
    return this.#sky.level(i % width, Math.floor(i / width));
  }

  #ringLevel(i: number): number {
    for (let n = 0; n < this.#ring.length; n++) this.#ring[n] = this.#exposure.image[i + MARGIN_PX * this.#around[n]];
    return medianInPlace(this.#ring);
  }

  #sigmaAbove(i: number, level: number): number {
    return (this.#exposure.image[i] - level) / Math.sqrt(this.#exposure.variance[i]);
  }
}

/** The indices of the pixels that cosmic rays hit. The exposure is left as it was. */
export function findCosmicRays(exposure: Exposure, sky: CoarseSky, options: CosmicRayOptions): number[] {
  return new CosmicRayFinder(exposure, sky).find(options);
}
