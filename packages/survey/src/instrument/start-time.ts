import { UserError } from "@skyloom/base";
import { isoToTaiNs, JD_OF_MJD_ZERO, mjdToTaiNs, type TimeScale } from "@skyloom/sky";
import { parseDate } from "@skyloom/table";
import type { FrameHeader } from "./frame-header.ts";
import type { Quantity } from "./quantities.ts";

export interface StartTime {
  readonly taiNs: bigint;
  /** False if the header has a date but no time of day. */
  readonly hasTimeOfDay: boolean;
  readonly quantities: readonly Quantity[];
}

const ISO_DATE = /^\d{4}-\d\d-\d\d/;
const MAX_MJD = 100_000;

function readTimeScale(header: FrameHeader): TimeScale {
  const scale = header.text("timeScale")?.toLowerCase();
  return scale === "tai" || scale === "tt" ? scale : "utc";
}

/** Until 1999 the FITS standard wrote dates as DD/MM/YY. */
function toIsoDate(text: string): string {
  const [, day, month, year] = /^(\d\d)\/(\d\d)\/(\d\d)$/.exec(text) ?? [];
  if (year && Number(month) <= 12) return `${Number(year) < 50 ? 20 : 19}${year}-${month}-${day}`;
  return ISO_DATE.test(text) ? text : parseDate(text);
}

function readClock(header: FrameHeader): string | undefined {
  for (const { value } of header.findAll("time")) {
    const clock = /(?:^|T)(\d{1,2})[: ](\d\d)(?:[: ](\d\d?(?:\.\d*)?))?Z?$/.exec(String(value));
    if (clock) return `${clock[1]}:${clock[2]}:${clock[3] ?? 0}`;
  }
  return undefined;
}

function readJulianDate(header: FrameHeader, quantity: "mjd" | "jd"): StartTime | undefined {
  const days = header.number(quantity) ?? Number.NaN;
  const mjd = days > JD_OF_MJD_ZERO ? days - JD_OF_MJD_ZERO : days;
  return mjd < MAX_MJD
    ? { taiNs: mjdToTaiNs(mjd, readTimeScale(header)), hasTimeOfDay: true, quantities: [quantity] }
    : undefined;
}

function readCalendarDate(header: FrameHeader): StartTime | undefined {
  const text = header.text("date");
  if (text === undefined) return undefined;
  const [date, ownClock] = toIsoDate(text).split(/[T ]+/);
  const clock = ownClock && !header.isGiven("time") ? undefined : readClock(header);
  if (!clock && !ownClock) return { taiNs: isoToTaiNs(date), hasTimeOfDay: false, quantities: ["date"] };
  const taiNs = isoToTaiNs(`${date}T${clock ?? ownClock}`, readTimeScale(header));
  return { taiNs, hasTimeOfDay: true, quantities: clock ? ["date", "time"] : ["date"] };
}

/** When the exposure began: as the user gave it, or else from a date with its time, a Julian date, or a date alone. */
export function readStartTime(header: FrameHeader): StartTime | undefined {
  const given = (["mjd", "jd"] as const).find((quantity) => header.isGiven(quantity));
  if (given) return readJulianDate(header, given);
  if (header.isGiven("date") || header.isGiven("time")) return readCalendarDate(header);
  const julian = readJulianDate(header, "mjd") ?? readJulianDate(header, "jd");
  // A date spelt another way may be ambiguous, which a Julian date never is.
  if (julian && !ISO_DATE.test(header.text("date") ?? "")) return julian;
  try {
    const calendar = readCalendarDate(header);
    return calendar?.hasTimeOfDay ? calendar : (julian ?? calendar);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (julian) return julian;
    throw new UserError(error.message, {
      hint: "To leave the header as it is, give the date with --log, in a table with the columns file and date.",
    });
  }
}
