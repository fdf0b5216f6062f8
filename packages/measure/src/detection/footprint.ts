import type { Box } from "@skyloom/survey";
import { type Point, rowStart, type Window } from "../pixels/planes.ts";

export interface Peak extends Point {
  /** The height of the PSF-smoothed image over its noise: about the signal-to-noise ratio of a star. */
  readonly significance: number;
}

/** A connected set of pixels and its peaks, the highest first. It is plain JSON, in the parent frame's pixels. */
export interface Footprint {
  /** Three numbers for each run of pixels: its row, and its first and last column. Sorted by row, then column. */
  readonly spans: readonly number[];
  readonly peaks: readonly Peak[];
}

export function spanBounds(spans: readonly number[]): Window {
  let left = spans[1];
  let right = spans[2];
  for (let i = 3; i < spans.length; i += 3) {
    left = Math.min(left, spans[i + 1]);
    right = Math.max(right, spans[i + 2]);
  }
  return { left, right, top: spans[0], bottom: spans[spans.length - 3] };
}

/** Groups sorted spans that touch, at a corner or more. Each group lists the numbers of its spans, in order. */
export function connectSpans(spans: readonly number[]): number[][] {
  const links = new Int32Array(spans.length / 3);
  let candidate = 0;
  for (let span = 0; span < links.length; span++) {
    links[span] = span;
    const rowAbove = spans[3 * span] - 1;
    while (spans[3 * candidate] < rowAbove) candidate++;
    while (spans[3 * candidate] === rowAbove && spans[3 * candidate + 2] < spans[3 * span + 1] - 1) candidate++;
    for (let other = candidate; spans[3 * other] === rowAbove; other++) {
      if (spans[3 * other + 1] > spans[3 * span + 2] + 1) break;
      links[rootOf(links, span)] = rootOf(links, other);
    }
  }
  return groupByRoot(links);
}

function rootOf(links: Int32Array, span: number): number {
  let root = span;
  while (links[root] !== root) {
    links[root] = links[links[root]];
    root = links[root];
  }
  return root;
}

function groupByRoot(links: Int32Array): number[][] {
  const groups: number[][] = [];
  const groupOfRoot = new Int32Array(links.length).fill(-1);
  for (let span = 0; span < links.length; span++) {
    const root = rootOf(links, span);
    if (groupOfRoot[root] < 0) groupOfRoot[root] = groups.push([]) - 1;
    groups[groupOfRoot[root]].push(span);
  }
  return groups;
}

export function pickSpans(spans: readonly number[], group: readonly number[]): number[] {
  const picked: number[] = [];
  for (const span of group) picked.push(spans[3 * span], spans[3 * span + 1], spans[3 * span + 2]);
  return picked;
}

/** The connected sets of pixels that are not zero in a map of `box`. They have no peaks. */
export function findFootprints(map: ArrayLike<number>, box: Box): Footprint[] {
  const spans: number[] = [];
  const end = box.x0 + box.width;
  for (let y = box.y0; y < box.y0 + box.height; y++) {
    const start = rowStart(box, y);
    for (let x = box.x0; x < end; x++) {
      if (!map[start + x]) continue;
      const first = x;
      while (x + 1 < end && map[start + x + 1]) x++;
      spans.push(y, first, x);
    }
  }
  return connectSpans(spans).map((group) => ({ spans: pickSpans(spans, group), peaks: [] }));
}

/** Sets mask bits on every pixel that is within `growPx` of a footprint. */
export function markFootprints(
  target: Box & { readonly mask: Uint16Array | Uint8Array },
  footprints: readonly Footprint[],
  bits: number,
  growPx = 0,
): void {
  const reach = growPx | 0;
  const halfChords = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.sqrt(growPx ** 2 - (i - reach) ** 2) | 0);
  const { mask } = target;
  // Each row holds back its latest run, so that the many runs that overlap it are written once.
  const heldFirst = new Int32Array(target.height);
  const heldLast = new Int32Array(target.height).fill(-1);
  for (const { spans } of footprints) {
    for (let i = 0; i < spans.length; i += 3) {
      const middle = spans[i] - target.y0;
      for (let row = Math.max(0, middle - reach); row <= Math.min(target.height - 1, middle + reach); row++) {
        const first = spans[i + 1] - target.x0 - halfChords[row - middle + reach];
        const last = spans[i + 2] - target.x0 + halfChords[row - middle + reach];
        const overlaps = first <= heldLast[row] + 1 && last >= heldFirst[row] - 1;
        if (!overlaps) markRun(mask, row, target.width, heldFirst[row], heldLast[row], bits);
        heldFirst[row] = overlaps ? Math.min(first, heldFirst[row]) : first;
        heldLast[row] = overlaps ? Math.max(last, heldLast[row]) : last;
      }
    }
  }
  for (let row = 0; row < target.height; row++) markRun(mask, row, target.width, heldFirst[row], heldLast[row], bits);
}

function markRun(
  mask: Uint16Array | Uint8Array,
  row: number,
  width: number,
  first: number,
  last: number,
  bits: number,
): void {
  const end = row * width + Math.min(last + 1, width);
  for (let i = row * width + Math.max(first, 0); i < end; i++) mask[i] |= bits;
}
