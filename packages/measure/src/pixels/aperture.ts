import { type FilledPlanes, rowStart, windowAround } from "./planes.ts";

export interface ApertureSum {
  readonly flux: number;
  readonly fluxErr: number;
  /** The part of the circle's area that fell on holes. */
  readonly holeFraction: number;
}

let columnStrips = /* @__PURE__ */ new Float64Array(0);

/** The area of a quarter circle between its axis and a parallel line at `offset`. */
function stripArea(offset: number, radius: number): number {
  const t = Math.min(Math.abs(offset), radius);
  return (t * Math.sqrt(radius * radius - t * t) + radius * radius * Math.asin(t / radius)) / 2;
}

/**
 * The signed area that a circle shares with the rectangle from its centre to a corner (x, y). If the corner is
 * outside, the two strips cover the whole quadrant, so what they share is their sum less the quadrant.
 */
function cornerArea(x: number, y: number, stripX: number, stripY: number, radius: number): number {
  if (x * x + y * y <= radius * radius) return x * y;
  const area = stripX + stripY - (Math.PI / 4) * radius * radius;
  return x * y < 0 ? -area : area;
}

/** Sums the pixels in a circle, each weighted by its exact overlap. What lies off the image counts as zero. */
export function sumAperture(planes: FilledPlanes, centreX: number, centreY: number, radius: number): ApertureSum {
  const { left, right, top, bottom } = windowAround(planes, centreX, centreY, radius + 0.5);
  const { image, variance } = planes;
  if (columnStrips.length < right - left + 2) columnStrips = new Float64Array(right - left + 2);
  const strips = columnStrips;
  for (let x = left; x <= right + 1; x++) strips[x - left] = stripArea(x - 0.5 - centreX, radius);
  let flux = 0;
  let noise = 0;
  let holes = 0;
  let stripBelow = stripArea(top - 0.5 - centreY, radius);
  for (let y = top; y <= bottom; y++) {
    const above = y - 0.5 - centreY;
    const below = above + 1;
    const stripAbove = stripBelow;
    stripBelow = stripArea(below, radius);
    const nearest = Math.max(0, above, -below);
    const farthest = Math.max(below, -above);
    const touched = Math.sqrt(Math.max(0, radius * radius - nearest * nearest)) + 0.5;
    const covered = Math.sqrt(Math.max(0, radius * radius - farthest * farthest)) - 0.5;
    const last = Math.min(right, Math.floor(centreX + touched)) | 0;
    const firstWhole = Math.ceil(centreX - covered) | 0;
    const lastWhole = Math.min(last, Math.floor(centreX + covered)) | 0;
    const start = rowStart(planes, y);
    for (let x = Math.max(left, Math.ceil(centreX - touched)) | 0; x <= last; x++) {
      if (x >= firstWhole && x <= lastWhole) {
        if (planes.hasHoles) holes += countZeros(variance, start + x, start + lastWhole);
        for (; x <= lastWhole; x++) {
          flux += image[start + x];
          noise += variance[start + x];
        }
        if (x > last) break;
      }
      const near = x - 0.5 - centreX;
      const overlap =
        cornerArea(near + 1, below, strips[x + 1 - left], stripBelow, radius) -
        cornerArea(near + 1, above, strips[x + 1 - left], stripAbove, radius) -
        cornerArea(near, below, strips[x - left], stripBelow, radius) +
        cornerArea(near, above, strips[x - left], stripAbove, radius);
      flux += overlap * image[start + x];
      noise += overlap * overlap * variance[start + x];
      if (variance[start + x] === 0) holes += overlap;
    }
  }
  return { flux, fluxErr: Math.sqrt(noise), holeFraction: holes / (Math.PI * radius * radius) };
}

function countZeros(values: Float32Array, first: number, last: number): number {
  let count = 0;
  for (let i = first; i <= last; i++) if (values[i] === 0) count++;
  return count;
}
