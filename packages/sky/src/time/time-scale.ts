import { NS_PER_DAY, taiMinusUtcNs } from "./leap-seconds.ts";

// An instant is a bigint, `taiNs`: nanoseconds since 1970-01-01T00:00:00 TAI, as in Rubin's registry.

export type TimeScale = "tai" | "utc" | "tt";

/** What a calendar and clock show. During a leap second, `nsOfDay` runs past 24 hours. */
interface ClockReading {
  /** Days since 1970-01-01. */
  readonly day: number;
  readonly nsOfDay: bigint;
}

const TT_MINUS_TAI_NS = 32_184_000_000n;

function taiMinusScaleNs({ day, nsOfDay }: ClockReading, scale: TimeScale): bigint {
  if (scale === "utc") return taiMinusUtcNs(day, Number(nsOfDay) / Number(NS_PER_DAY));
  return scale === "tt" ? -TT_MINUS_TAI_NS : 0n;
}

export function clockToTaiNs(clock: ClockReading, scale: TimeScale): bigint {
  return BigInt(clock.day) * NS_PER_DAY + clock.nsOfDay + taiMinusScaleNs(clock, scale);
}

export function taiNsToClock(taiNs: bigint, scale: TimeScale): ClockReading {
  let day = Number(taiNs / NS_PER_DAY) + 1;
  while (clockToTaiNs({ day, nsOfDay: 0n }, scale) > taiNs) day--;
  // The first step gives the time since midnight; the others take out the drift that UTC had before 1972.
  let nsOfDay = 0n;
  for (let step = 0; step < 3; step++) nsOfDay += taiNs - clockToTaiNs({ day, nsOfDay }, scale);
  return { day, nsOfDay };
}

/** 24 hours, and any leap second that ends the day. */
export function dayLengthNs(day: number, scale: TimeScale): bigint {
  return scale === "utc" ? NS_PER_DAY + taiMinusUtcNs(day + 1, 0) - taiMinusUtcNs(day, 1) : NS_PER_DAY;
}
