import { medianInPlace } from "@skyloom/numeric";
import { type Planes, type Point, rowStart, windowAround } from "./planes.ts";

const CLIP_SIGMA = 3;
const MAX_PASSES = 6;

export interface AnnulusLevel {
  readonly level: number;
  readonly levelErr: number;
}

let values = /* @__PURE__ */ new Float32Array(0);

/** The clipped mean of the pixels between two radii that have none of `badBits`; `undefined` if there are too few. */
export function annulusLevel(
  planes: Planes,
  centre: Point,
  inner: number,
  outer: number,
  badBits: number,
): AnnulusLevel | undefined {
  const count = gatherAnnulus(planes, centre, inner, outer, badBits);
  if (count < 10) return undefined;
  let result = clippedPass(count, values[0], Infinity);
  for (let pass = 1; pass < MAX_PASSES; pass++) {
    const before = result;
    result = clippedPass(count, before.mean, CLIP_SIGMA * before.sigma);
    if (result.sigma >= 0.95 * before.sigma) break;
  }
  return { level: result.mean, levelErr: result.sigma / Math.sqrt(result.kept) };
}

/** The median of the same pixels; NaN if there are none. */
export function annulusMedian(planes: Planes, centre: Point, inner: number, outer: number, badBits: number): number {
  const count = gatherAnnulus(planes, centre, inner, outer, badBits);
  return medianInPlace(values.subarray(0, count));
}

/** How many pixels within a radius have a value, and none of `badBits`. */
export function countUsable(planes: Planes, centre: Point, radius: number, badBits: number): number {
  return gatherAnnulus(planes, centre, 0, radius, badBits);
}

function gatherAnnulus(planes: Planes, centre: Point, inner: number, outer: number, badBits: number): number {
  const { left, right, top, bottom } = windowAround(planes, centre.x, centre.y, outer);
  const { image, variance, mask } = planes;
  const capacity = (right - left + 1) * (bottom - top + 1);
  if (values.length < capacity) values = new Float32Array(capacity);
  const gathered = values;
  let count = 0;
  for (let y = top; y <= bottom; y++) {
    const dySquared = (y - centre.y) ** 2;
    const halfChord = Math.sqrt(Math.max(0, outer * outer - dySquared));
    const innerHalfChord = Math.sqrt(Math.max(0, inner * inner - dySquared));
    const firstInside = (Math.floor(centre.x - innerHalfChord) + 1) | 0;
    const lastInside = (Math.ceil(centre.x + innerHalfChord) - 1) | 0;
    const last = Math.min(right, Math.floor(centre.x + halfChord)) | 0;
    const start = rowStart(planes, y);
    for (let x = Math.max(left, Math.ceil(centre.x - halfChord)) | 0; x <= last; x++) {
      if (x >= firstInside && x <= lastInside) {
        x = lastInside;
        continue;
      }
      const i = start + x;
      const isUsable = variance[i] > 0 && Math.abs(image[i]) + variance[i] < Infinity && !(mask[i] & badBits);
      if (isUsable) gathered[count++] = image[i];
    }
  }
  return count;
}

function clippedPass(count: number, centre: number, reach: number): { mean: number; sigma: number; kept: number } {
  const gathered = values;
  let kept = 0;
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < count; i++) {
    const deviation = gathered[i] - centre;
    if (Math.abs(deviation) > reach) continue;
    kept++;
    sum += deviation;
    squares += deviation * deviation;
  }
  return { mean: centre + sum / kept, sigma: Math.sqrt(Math.max(0, squares / kept - (sum / kept) ** 2)), kept };
}
