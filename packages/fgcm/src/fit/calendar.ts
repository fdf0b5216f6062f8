import { groupBy } from "@skyloom/base";
import { indicesTo } from "../grouping.ts";

export interface CalendarSettings {
  readonly UTBoundary: number | null;
  readonly washMJDs: readonly number[];
  readonly epochMJDs: readonly number[];
}

interface Span {
  readonly index: number;
  readonly firstMjd: number;
  readonly lastMjd: number;
}

export interface Night extends Span {
  /** The whole MJD that names it. */
  readonly day: number;
  readonly middleMjd: number;
}

/** The visits between one wash of the mirror and the next. */
export type WashInterval = Span;

export interface TimePlace {
  readonly night: Night;
  /** From the middle of the night's visits. */
  readonly hours: number;
  readonly wash: WashInterval;
  /** How many of the epochs' boundaries have passed. */
  readonly epoch: number;
}

interface Calendar {
  readonly places: readonly TimePlace[];
  readonly nights: readonly Night[];
  readonly washIntervals: readonly WashInterval[];
}

export function placeInTime(mjds: Float64Array, settings: CalendarSettings): Calendar {
  const boundary = settings.UTBoundary ?? boundaryInDaylight(mjds);
  const dayOf = (mjd: number): number => Math.floor(mjd + boundary);
  const byNight = spansOf(mjds, dayOf);
  const byWash = spansOf(mjds, (mjd) => countPassed(settings.washMJDs, mjd));
  const nights = byNight.spans.map((span) => ({
    ...span,
    day: dayOf(span.firstMjd),
    middleMjd: (span.firstMjd + span.lastMjd) / 2,
  }));
  const places = Array.from(mjds, (mjd, visit) => {
    const night = nights[byNight.spanOf[visit]];
    const wash = byWash.spans[byWash.spanOf[visit]];
    return { night, hours: 24 * (mjd - night.middleMjd), wash, epoch: countPassed(settings.epochMJDs, mjd) };
  });
  return { places, nights, washIntervals: byWash.spans };
}

const countPassed = (boundaries: readonly number[], mjd: number): number => boundaries.filter((at) => at <= mjd).length;

function spansOf(mjds: Float64Array, keyOf: (mjd: number) => number): { spans: Span[]; spanOf: Int32Array } {
  const inTimeOrder = indicesTo(mjds.length).sort((a, b) => mjds[a] - mjds[b]);
  const spanOf = new Int32Array(mjds.length);
  const spans = [...groupBy(inTimeOrder, (visit) => keyOf(mjds[visit])).values()].map((visits, index) => {
    for (const visit of visits) spanOf[visit] = index;
    return { index, firstMjd: mjds[visits[0]], lastMjd: mjds[visits[visits.length - 1]] };
  });
  return { spans, spanOf };
}

/** What to add to an MJD so that the day turns in the middle of the longest stretch of the clock with no visits. */
function boundaryInDaylight(mjds: Float64Array): number {
  const clock = mjds.map((mjd) => mjd - Math.floor(mjd)).sort();
  const gaps = clock.map((time, i) => (i + 1 < clock.length ? clock[i + 1] : clock[0] + 1) - time);
  const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
  const middle = clock[widest] + gaps[widest] / 2;
  return Math.round(middle) - middle;
}
