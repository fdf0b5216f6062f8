import { UserError } from "@skyloom/base";
import { NS_PER_DAY, NS_PER_SECOND } from "./leap-seconds.ts";
import { clockToTaiNs, dayLengthNs, type TimeScale, taiNsToClock } from "./time-scale.ts";

const MS_PER_DAY = 86_400_000;
const MINUTES_PER_DAY = 1440;
const NS_PER_MINUTE = 60n * NS_PER_SECOND;

const DATE = /^(\d{4})([-/])(\d{1,2})\2(\d{1,2})(?:(?:T|\s+)(.+))?$/i;
const CLOCK = /^(\d{1,2})(?::(\d{1,2})(?::(\d{1,2})(?:[.,](\d*))?)?)?\s*(?:Z|([+-])(\d\d)(?::?(\d\d))?)?$/i;

function refuse(text: string, reason: string): never {
  throw new UserError(`'${text}' is not a time: ${reason}.`, { hint: "Write it like 2020-01-31T23:59:30.5." });
}

function dayOf(year: number, month: number, dayOfMonth: number): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, dayOfMonth);
  const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === dayOfMonth;
  return exists ? date.getTime() / MS_PER_DAY : undefined;
}

/**
 * An ISO 8601 date, with or without a time, as nanoseconds since 1970 TAI. A space may stand for the `T`,
 * `Z` or an offset may follow, and the second may be 60 where UTC leapt.
 */
export function isoToTaiNs(text: string, scale: TimeScale = "utc"): bigint {
  const [, year, , month, dayOfMonth, clock = "0"] =
    DATE.exec(text.trim()) ?? refuse(text, "it does not start with a year, month and day");
  const [, hour, minute = "0", second = "0", fraction = "", zoneSign = "+", zoneHour = "0", zoneMinute = "0"] =
    CLOCK.exec(clock) ?? refuse(text, `'${clock}' is not a time of day`);
  const localDay = dayOf(Number(year), Number(month), Number(dayOfMonth)) ?? refuse(text, "there is no such date");
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 60) refuse(text, "there is no such time of day");

  const zoneMinutes = (zoneSign === "-" ? -1 : 1) * (60 * Number(zoneHour) + Number(zoneMinute));
  const minutes = localDay * MINUTES_PER_DAY + 60 * Number(hour) + Number(minute) - zoneMinutes;
  const day = Math.floor(minutes / MINUTES_PER_DAY);
  const secondsNs = BigInt(second) * NS_PER_SECOND + BigInt(fraction.slice(0, 9).padEnd(9, "0"));
  const nsOfDay = BigInt(minutes - day * MINUTES_PER_DAY) * NS_PER_MINUTE + secondsNs;
  const isLeapSecond = nsOfDay >= NS_PER_DAY && nsOfDay < dayLengthNs(day, scale);
  if (Number(second) === 60 && !isLeapSecond) refuse(text, "there was no leap second then");
  return clockToTaiNs({ day, nsOfDay }, scale);
}

/** `2020-01-31T23:59:30.5`, with as many decimals as the time needs. */
export function taiNsToIso(taiNs: bigint, scale: TimeScale = "utc"): string {
  const { day, nsOfDay } = taiNsToClock(taiNs, scale);
  const minuteOfDay = Math.min(Number(nsOfDay / NS_PER_MINUTE), MINUTES_PER_DAY - 1);
  const upToMinute = new Date(day * MS_PER_DAY + minuteOfDay * 60_000).toISOString().slice(0, -"00.000Z".length);
  const digits = String(nsOfDay - BigInt(minuteOfDay) * NS_PER_MINUTE).padStart(11, "0");
  const decimals = digits.slice(2).replace(/0+$/, "");
  return `${upToMinute}${digits.slice(0, 2)}${decimals ? `.${decimals}` : ""}`;
}
