import { UserError } from "@skyloom/base";
import { isoToTaiNs, mjdToTaiNs, SECONDS_PER_DAY, type TimeScale, taiNsToIso, taiNsToMjd } from "@skyloom/sky";
import type { Timespan } from "../../dimensions/record.ts";

const MJD_OF_JD_ZERO = -2_400_000.5;
const MJD_OF_1998 = 50_814;
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)$/;
const YEAR_AND_DAY = /^(\d{4}):(\d{3})(?::(\d\d:\d\d(?::\d\d(?:\.\d*)?)?))?$/;

interface TimeFormat {
  readonly defaultScale: TimeScale;
  toTaiNs(text: string, scale: TimeScale): bigint;
}

const ISO: TimeFormat = { defaultScale: "utc", toTaiNs: (text, scale) => isoToTaiNs(text.replace(/^\+0/, ""), scale) };

/** Astropy's formats, with the scales that Rubin's queries assume. */
const FORMATS: Readonly<Record<string, TimeFormat>> = {
  iso: ISO,
  isot: ISO,
  fits: ISO,
  yday: { defaultScale: "utc", toTaiNs: (text, scale) => isoToTaiNs(yearAndDayToIso(text), scale) },
  mjd: { defaultScale: "tai", toTaiNs: mjdToTaiNs },
  jd: { defaultScale: "tai", toTaiNs: (text, scale) => mjdToTaiNs(toNumber(text) + MJD_OF_JD_ZERO, scale) },
  unix: { defaultScale: "utc", toTaiNs: (text) => isoToTaiNs(new Date(1000 * toNumber(text)).toISOString(), "utc") },
  cxcsec: { defaultScale: "tt", toTaiNs: (text) => mjdToTaiNs(MJD_OF_1998 + toNumber(text) / SECONDS_PER_DAY, "tt") },
};

function toNumber(text: string): number {
  if (NUMBER.test(text) && Math.abs(Number(text)) < 1e11) return Number(text);
  throw new UserError(`"${text}" is not a number that can be a time.`);
}

function yearAndDayToIso(text: string): string {
  const [, year, day, clock = "00:00"] = YEAR_AND_DAY.exec(text) ?? [];
  const date = new Date(Date.UTC(Number(year), 0, Number(day)));
  if (date.getUTCFullYear() !== Number(year)) throw new UserError(`"${text}" is not a year and a day, as 2020:091 is.`);
  return `${date.toISOString().slice(0, 10)}T${clock}`;
}

/** The MJD (TAI) of `[format/]time[/scale]`. A date is UTC and a bare number is an MJD in TAI, unless it says. */
export function parseTime(literal: string): number {
  const [, format, text = "", scale] = /^(?:([a-z]+)\/)?([^/]+?)(?:\/(tai|utc|tt))?$/i.exec(literal.trim()) ?? [];
  const name = format?.toLowerCase() ?? (NUMBER.test(text) ? "mjd" : YEAR_AND_DAY.test(text) ? "yday" : "iso");
  if (text === "" || !Object.hasOwn(FORMATS, name)) {
    throw new UserError(`"${literal}" is not a time.`, {
      hint: `Write 2020-03-30 12:20:33, or [FORMAT/]TIME[/tai|utc|tt] with one of ${Object.keys(FORMATS).join(", ")}.`,
    });
  }
  const { defaultScale, toTaiNs } = FORMATS[name];
  return taiNsToMjd(toTaiNs(text, (scale?.toLowerCase() as TimeScale | undefined) ?? defaultScale));
}

/** A time as people read it, in UTC, to the millisecond. */
export function formatTime(mjdTai: number): string {
  const halfMillisecondNs = 500_000n;
  return taiNsToIso(mjdToTaiNs(mjdTai) + halfMillisecondNs, "utc")
    .slice(0, 23)
    .replace(/\.0*$/, "");
}

/** Half-open, as `[2020-01-01T00:00:00, open)`. */
export function formatTimespan({ beginMjdTai, endMjdTai }: Timespan): string {
  const [begin, end] = [beginMjdTai, endMjdTai].map((bound) => (bound === null ? "open" : formatTime(bound)));
  return `[${begin}, ${end})`;
}
