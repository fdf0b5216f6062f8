import { type Exposure, MaskPlane } from "@skyloom/survey";
import type { CoarseSky } from "./coarse-sky.ts";

/** The planes whose pixels say nothing of the sky. */
export const UNUSABLE: number = MaskPlane.BAD | MaskPlane.SAT | MaskPlane.CR | MaskPlane.NO_DATA;

/** A wider hole is filled with the sky, unless it is a saturated star's core. */
const MAX_GAP_PX = 16;
const MAX_SATURATED_GAP_PX = 400;
/** Over a wider gap a cubic adds more noise than it takes away bias. */
const MAX_CUBIC_GAP_PX = 2;

/** A run of unusable pixels through one pixel: how many steps lead back and forward to good ones. */
interface Gap {
  readonly step: number;
  readonly back: number;
  readonly forward: number;
  /** Whether the next pixel out is good too, on both sides. */
  readonly hasSlopes: boolean;
}

/** `position` and `length` are along the line that `step` follows. */
function findGap(
  mask: Uint16Array,
  i: number,
  step: number,
  position: number,
  length: number,
  limit: number,
): Gap | undefined {
  const isGood = (offset: number): boolean =>
    position + offset >= 0 && position + offset < length && (mask[i + offset * step] & UNUSABLE) === 0;
  let [back, forward] = [1, 1];
  while (back <= limit && !isGood(-back)) back++;
  while (back + forward <= limit + 1 && !isGood(forward)) forward++;
  if (back + forward > limit + 1) return undefined;
  return { step, back, forward, hasSlopes: isGood(-back - 1) && isGood(forward + 1) };
}

function linear(plane: Float32Array, i: number, { step, back, forward }: Gap): number {
  return (plane[i - back * step] * forward + plane[i + forward * step] * back) / (back + forward);
}

/** Lagrange's cubic through two pixels on each side, which follows a star's peak. */
function cubic(plane: Float32Array, i: number, { step, back, forward }: Gap): number {
  const nodes = [-back - 1, -back, forward, forward + 1];
  const weightOf = (node: number): number =>
    nodes.reduce((weight, other) => (other === node ? weight : (weight * other) / (other - node)), 1);
  return nodes.reduce((sum, node) => sum + weightOf(node) * plane[i + node * step], 0);
}

function interpolatePixel({ image, variance, mask, width, height }: Exposure, i: number, sky: CoarseSky): void {
  const [x, y] = [i % width, Math.floor(i / width)];
  const isSaturated = (mask[i] & MaskPlane.SAT) !== 0;
  const limit = isSaturated ? MAX_SATURATED_GAP_PX : MAX_GAP_PX;
  const across = findGap(mask, i, 1, x, width, limit);
  const gap = findGap(mask, i, width, y, height, across ? across.back + across.forward - 2 : limit) ?? across;
  if (gap) {
    const isNarrow = gap.hasSlopes && gap.back + gap.forward - 1 <= MAX_CUBIC_GAP_PX;
    image[i] = isNarrow ? cubic(image, i, gap) : linear(image, i, gap);
    variance[i] = linear(variance, i, gap);
    mask[i] |= MaskPlane.INTRP;
  } else {
    image[i] = sky.level(x, y);
    variance[i] = sky.variance(x, y);
    mask[i] |= MaskPlane.INTRP | MaskPlane.NO_DATA;
  }
}

/** Replaces unusable pixels from their neighbours, along the row or the column, whichever gap is shorter. */
export function interpolatePixels(exposure: Exposure, indices: Iterable<number>, sky: CoarseSky): void {
  for (const i of indices) interpolatePixel(exposure, i, sky);
}
