import { clamp } from "@skyloom/numeric";
import type { Box } from "@skyloom/survey";

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Pixels with their variance and mask, such as an Exposure's. Positions are in the parent frame's pixels. */
export interface Planes extends Box {
  readonly image: Float32Array;
  readonly variance: Float32Array;
  readonly mask: Uint16Array;
}

/** Planes that say whether they may have holes: pixels with no usable value. Once filled, a hole is zero in each. */
export interface FilledPlanes extends Planes {
  readonly hasHoles: boolean;
}

/** The first and last column and row of a rectangle. It is empty if a last is less than a first. */
export interface Window {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

/**
 * The same pixels in an object of one fixed layout, with integer bounds. The loops over pixels are compiled again for
 * each layout that they meet, so everything that they are given comes through here.
 */
export function asPlanes({ x0, y0, width, height, image, variance, mask }: Planes, hasHoles = true): FilledPlanes {
  return { x0: x0 | 0, y0: y0 | 0, width: width | 0, height: height | 0, image, variance, mask, hasHoles };
}

/** Adding a column to this gives the index of that pixel in row `y`. */
export function rowStart(box: Box, y: number): number {
  return (y - box.y0) * box.width - box.x0;
}

/** The pixels of `box` whose centres are within the given distances of (x, y). */
export function windowAround(box: Box, x: number, y: number, reachX: number, reachY = reachX): Window {
  return {
    left: Math.max(box.x0, Math.ceil(x - reachX)) | 0,
    right: Math.min(box.x0 + box.width - 1, Math.floor(x + reachX)) | 0,
    top: Math.max(box.y0, Math.ceil(y - reachY)) | 0,
    bottom: Math.min(box.y0 + box.height - 1, Math.floor(y + reachY)) | 0,
  };
}

/** How far a point is inside the outer edge of a box. It is negative outside. */
export function distanceToEdge(box: Box, x: number, y: number): number {
  const dx = x - box.x0 + 0.5;
  const dy = y - box.y0 + 0.5;
  return Math.min(dx, dy, box.width - dx, box.height - dy);
}

/** The index of the pixel of `box` that is nearest to a point. */
export function nearestIndex(box: Box, x: number, y: number): number {
  const column = clamp(Math.round(x) - box.x0, 0, box.width - 1);
  const row = clamp(Math.round(y) - box.y0, 0, box.height - 1);
  return row * box.width + column;
}

/** All the mask bits that are set within a distance of a point. */
export function maskWithin(planes: Planes, x: number, y: number, radius: number): number {
  const { top, bottom } = windowAround(planes, x, y, radius);
  let bits = 0;
  for (let row = top; row <= bottom; row++) {
    const { left, right } = windowAround(planes, x, y, Math.sqrt(Math.max(0, radius ** 2 - (row - y) ** 2)));
    const start = rowStart(planes, row);
    for (let column = left; column <= right; column++) bits |= planes.mask[start + column];
  }
  return bits;
}
