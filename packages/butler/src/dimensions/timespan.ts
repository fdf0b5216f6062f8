import type { Timespan } from "./record.ts";

/** Stands for an open end in the registry, in days. NULL is kept for a span that is not known. */
const UNBOUNDED_MJD = 1e9;

export type Bounds = readonly [beginMjdTai: number, endMjdTai: number];

export function boundsOf({ beginMjdTai, endMjdTai }: Timespan): Bounds {
  return [beginMjdTai ?? -UNBOUNDED_MJD, endMjdTai ?? UNBOUNDED_MJD];
}

export function timespanOf([begin, end]: Bounds): Timespan {
  return { beginMjdTai: begin <= -UNBOUNDED_MJD ? null : begin, endMjdTai: end >= UNBOUNDED_MJD ? null : end };
}

export const boundsOverlap = (a: Bounds, b: Bounds): boolean => a[0] < b[1] && b[0] < a[1];
