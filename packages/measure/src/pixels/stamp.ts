import type { Box } from "@skyloom/survey";
import { asPlanes, type FilledPlanes, type Point, rowStart, type Window } from "./planes.ts";

/** A square of pixels whose first is at (x0, y0). */
export interface Stamp {
  readonly x0: number;
  readonly y0: number;
  readonly size: number;
  readonly pixels: Float32Array;
}

/** The stamp that reaches `radius` from the pixel that holds a point. By default its pixels are zero. */
export function stampAround(
  { x, y }: Point,
  radius: number,
  pixels: Float32Array = new Float32Array((2 * radius + 1) ** 2),
): Stamp {
  return { x0: (Math.round(x) - radius) | 0, y0: (Math.round(y) - radius) | 0, size: (2 * radius + 1) | 0, pixels };
}

/** The pixels that a stamp shares with a box. */
export function overlapOf(box: Box, stamp: Stamp): Window {
  return {
    left: Math.max(box.x0, stamp.x0),
    right: Math.min(box.x0 + box.width, stamp.x0 + stamp.size) - 1,
    top: Math.max(box.y0, stamp.y0),
    bottom: Math.min(box.y0 + box.height, stamp.y0 + stamp.size) - 1,
  };
}

/** Adding a column to this gives the index of that pixel in row `y` of the stamp. */
export function stampRowStart(stamp: Stamp, y: number): number {
  return (y - stamp.y0) * stamp.size - stamp.x0;
}

/** Adds a stamp to the image, holes and all: so a hole is filled with the stamp's value. */
export function addStamp(planes: FilledPlanes, stamp: Stamp, scale = 1): void {
  const { left, right, top, bottom } = overlapOf(planes, stamp);
  const { image } = planes;
  const { pixels } = stamp;
  for (let y = top; y <= bottom; y++) {
    const to = rowStart(planes, y);
    const from = stampRowStart(stamp, y);
    for (let x = left; x <= right; x++) image[to + x] += scale * pixels[from + x];
  }
}

/** Subtracts a stamp from the image, and leaves the holes under it at zero. */
export function subtractStamp(planes: FilledPlanes, stamp: Stamp): void {
  addStamp(planes, stamp, -1);
  clearHoles(planes, stamp);
}

/** Sets the holes under a stamp back to zero. */
export function clearHoles(planes: FilledPlanes, stamp: Stamp): void {
  if (!planes.hasHoles) return;
  const { left, right, top, bottom } = overlapOf(planes, stamp);
  for (let y = top; y <= bottom; y++) {
    const start = rowStart(planes, y);
    for (let x = left; x <= right; x++) if (planes.variance[start + x] === 0) planes.image[start + x] = 0;
  }
}

/** A fit that has lost more of its weight than this rests on the wings, where the model is least sure. */
export const MIN_COVERAGE = 0.5;

interface AmplitudeFit {
  readonly flux: number;
  readonly fluxErr: number;
  /** The sum of the squared residuals over their variances. */
  readonly chi2: number;
  readonly pixelCount: number;
  /** The model's noise-equivalent area over the pixels that were used. */
  readonly area: number;
  /** The part of the model's sum of squares that fell on usable pixels. */
  readonly coverage: number;
}

/**
 * Fits the amplitude of a model to the pixels that have none of `badBits`. They are weighted equally, so that a
 * fault in the model biases bright and faint sources alike; the error still follows each pixel's variance.
 */
export function fitAmplitude(planes: FilledPlanes, model: Stamp, badBits: number): AmplitudeFit {
  const { left, right, top, bottom } = overlapOf(planes, model);
  const { image, variance, mask } = planes;
  const { pixels } = model;
  let pixelCount = 0;
  let modelSum = 0;
  let modelSquares = 0;
  let product = 0;
  let noise = 0;
  let weightedData = 0;
  let weightedProduct = 0;
  let weightedModel = 0;
  for (let y = top; y <= bottom; y++) {
    const start = rowStart(planes, y);
    const modelStart = stampRowStart(model, y);
    for (let x = left; x <= right; x++) {
      const pixelVariance = variance[start + x];
      if (pixelVariance === 0 || mask[start + x] & badBits) continue;
      const expected = pixels[modelStart + x];
      const value = image[start + x];
      const weight = 1 / pixelVariance;
      pixelCount++;
      modelSum += expected;
      modelSquares += expected * expected;
      product += expected * value;
      noise += expected * expected * pixelVariance;
      weightedData += weight * value * value;
      weightedProduct += weight * value * expected;
      weightedModel += weight * expected * expected;
    }
  }
  const flux = product / modelSquares;
  return {
    flux,
    fluxErr: Math.sqrt(noise) / modelSquares,
    chi2: Math.max(0, weightedData - 2 * flux * weightedProduct + flux * flux * weightedModel),
    pixelCount,
    area: modelSum ** 2 / modelSquares,
    coverage: pixelCount === pixels.length ? 1 : modelSquares / sumOfSquares(pixels),
  };
}

function sumOfSquares(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

/** A stamp as planes of its own, with unit variance, so that it can be measured as a source is. */
export function planesOfStamp({ x0, y0, size, pixels }: Stamp): FilledPlanes {
  if (unitVariance.length < pixels.length) {
    unitVariance = new Float32Array(pixels.length).fill(1);
    emptyMask = new Uint16Array(pixels.length);
  }
  return asPlanes({ x0, y0, width: size, height: size, image: pixels, variance: unitVariance, mask: emptyMask }, false);
}

let unitVariance = /* @__PURE__ */ new Float32Array(0);
let emptyMask = /* @__PURE__ */ new Uint16Array(0);
