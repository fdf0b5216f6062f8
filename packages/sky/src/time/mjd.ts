import { UserError } from "@skyloom/base";
import { MJD_OF_1970 } from "./leap-seconds.ts";
import { clockToTaiNs, dayLengthNs, type TimeScale, taiNsToClock } from "./time-scale.ts";

export const MJD_OF_J2000 = 51_544.5;
const DAYS_PER_JULIAN_YEAR = 365.25;
const MAX_MJD = 1e7;

/** Whole days, and the rest as an exact fraction. Decimal text keeps the digits that a double would lose. */
function splitDays(mjd: number | string): [days: number, numerator: bigint, denominator: bigint] {
  const [, whole, decimals] = (typeof mjd === "string" && /^(\d+)\.(\d{1,40})$/.exec(mjd.trim())) || [];
  if (whole && decimals) return [Number(whole), BigInt(decimals), 10n ** BigInt(decimals.length)];
  const days = Math.floor(Number(mjd));
  return [days, BigInt(Math.round((Number(mjd) - days) * 2 ** 52)), 2n ** 52n];
}

/** A modified Julian date as nanoseconds since 1970 TAI. A UTC day with a leap second has 86401 seconds. */
export function mjdToTaiNs(mjd: number | string, scale: TimeScale = "tai"): bigint {
  if (String(mjd).trim() === "" || !(Math.abs(Number(mjd)) < MAX_MJD)) {
    throw new UserError(`'${mjd}' is not a modified Julian date.`, {
      hint: "Give a number of days, such as 58849.25.",
    });
  }
  const [days, numerator, denominator] = splitDays(mjd);
  const day = days - MJD_OF_1970;
  const nsOfDay = (numerator * dayLengthNs(day, scale) + denominator / 2n) / denominator;
  return clockToTaiNs({ day, nsOfDay }, scale);
}

export function taiNsToMjd(taiNs: bigint, scale: TimeScale = "tai"): number {
  const { day, nsOfDay } = taiNsToClock(taiNs, scale);
  return MJD_OF_1970 + day + Number(nsOfDay) / Number(dayLengthNs(day, scale));
}

/** The Julian epoch, such as 2016.0, in which catalogues date their positions. */
export const mjdToJulianYear = (mjd: number): number => 2000 + (mjd - MJD_OF_J2000) / DAYS_PER_JULIAN_YEAR;

export const julianYearToMjd = (year: number): number => MJD_OF_J2000 + (year - 2000) * DAYS_PER_JULIAN_YEAR;
