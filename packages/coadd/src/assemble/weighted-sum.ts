import type { PixelPoint } from "@skyloom/sky";
import { type Box, Exposure, MaskPlane } from "@skyloom/survey";
import { boxHolds } from "../warp/outline.ts";

const { NO_DATA, SAT, CLIPPED, REJECTED, INEXACT_PSF, SENSOR_EDGE } = MaskPlane;

/** Planes that describe the work on one frame, and mean nothing on a coadd. */
const FRAME_BITS = MaskPlane.EDGE | MaskPlane.DETECTED | MaskPlane.DETECTED_NEGATIVE | MaskPlane.NOT_DEBLENDED;

/** Marks a pixel that has a good input. No input brings this bit, so it is free until `finish`. */
const HAS_GOOD_INPUT = MaskPlane.DETECTED;

/** A rejected pixel keeps this share of its weight, which counts only where every input is rejected. */
const LAST_RESORT = 1e-8;

/** A pixel is marked saturated if inputs with this share of the weight were. */
const SATURATED_SHARE = 0.1;

/** The running weighted mean of warps. */
export class WeightedSum {
  readonly #sums: Exposure;
  readonly #weights: Float32Array;
  readonly #saturatedWeights: Float32Array;
  readonly #rejectedBits: Uint16Array;
  readonly #badBits: number;
  /** Weights are kept relative to the first, to stay within the range of 32-bit floats. */
  #unitWeight: number | undefined;

  /** Pixels with any of `badBits`, or marked CLIPPED, are left out. */
  constructor(box: Box, badBits: number) {
    this.#sums = new Exposure(box);
    this.#weights = new Float32Array(box.width * box.height);
    this.#saturatedWeights = new Float32Array(this.#weights.length);
    this.#rejectedBits = new Uint16Array(this.#weights.length);
    this.#badBits = badBits;
  }

  add(warp: Exposure, weight: number): void {
    this.#unitWeight ??= weight;
    const full = weight / this.#unitWeight;
    const { width, x0, y0 } = this.#sums;
    for (let row = 0; row < warp.height; row++) {
      this.#addRow(warp, row * warp.width, (warp.y0 + row - y0) * width + warp.x0 - x0, full);
    }
  }

  #addRow(warp: Exposure, warpStart: number, start: number, weight: number): void {
    const { image, variance, mask } = this.#sums;
    const { image: warpImage, variance: warpVariance, mask: warpMask, width } = warp;
    const weights = this.#weights;
    const leftOutBits = this.#badBits | CLIPPED | NO_DATA;
    for (let from = warpStart, to = start; from < warpStart + width; from++, to++) {
      const bits = warpMask[from] & ~FRAME_BITS;
      let share = weight;
      if ((bits & leftOutBits) === 0) {
        mask[to] |= bits | HAS_GOOD_INPUT;
      } else {
        if (bits & NO_DATA) continue;
        share *= LAST_RESORT;
        this.#rejectedBits[to] |= bits;
        if (bits & SAT) this.#saturatedWeights[to] += weight;
      }
      weights[to] += share;
      image[to] += share * warpImage[from];
      variance[to] += share * share * warpVariance[from];
    }
  }

  /** Marks the line where an input ends. A source on it is made of different inputs on each side. */
  markEdge(outline: readonly PixelPoint[]): void {
    const sums = this.#sums;
    outline.forEach((from, index) => {
      const to = outline[(index + 1) % outline.length];
      const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y));
      for (let step = 0; step < steps; step++) {
        const x = Math.round(from.x + ((to.x - from.x) * step) / steps);
        const y = Math.round(from.y + ((to.y - from.y) * step) / steps);
        if (boxHolds(sums, { x, y })) sums.mask[(y - sums.y0) * sums.width + x - sums.x0] |= SENSOR_EDGE | INEXACT_PSF;
      }
    });
  }

  /** The mean, made in place: nothing can be added afterwards. */
  finish(): Exposure {
    const { image, variance, mask } = this.#sums;
    for (let i = 0; i < image.length; i++) {
      const weight = this.#weights[i];
      if (weight === 0) {
        variance[i] = Number.POSITIVE_INFINITY;
        mask[i] = NO_DATA;
        continue;
      }
      image[i] /= weight;
      variance[i] /= weight * weight;
      const rejected = this.#rejectedBits[i];
      if (rejected !== 0) mask[i] |= this.#traceOf(i, rejected);
      mask[i] &= ~HAS_GOOD_INPUT;
    }
    return this.#sums;
  }

  /** The bits that rejected inputs leave on a pixel. */
  #traceOf(pixel: number, rejected: number): number {
    if (!(this.#sums.mask[pixel] & HAS_GOOD_INPUT)) return rejected;
    const saturated = this.#saturatedWeights[pixel];
    const isSaturated = saturated > SATURATED_SHARE * (saturated + this.#weights[pixel]);
    const wasMasked = (rejected & this.#badBits) !== 0;
    return (rejected & CLIPPED) | (wasMasked ? REJECTED | INEXACT_PSF : 0) | (isSaturated ? SAT : 0);
  }
}
