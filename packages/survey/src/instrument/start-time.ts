import { isoToTaiNs, mjdToTaiNs, type TimeScale } from "@skyloom/sky";
import { parseDate } from "@skyloom/table";
import type { FrameHeader } from "./frame-header.ts";
import type { Quantity } from "./quantities.ts";

export interface StartTime {
  readonly taiNs: bigint;
  /** False if the header has a date but no time of day. */
  readonly hasTimeOfDay: boolean;
  readonly quantities: readonly Quantity[];
}

const JD_OF_MJD_ZERO = 2_400_000.5;
const MAX_MJD = 100_000;

function readTimeScale(header: FrameHeader): TimeScale {
  const scale = header.text("timeScale")?.toLowerCase();
  return scale === "tai" || scale === "tt" ? scale : "utc";
}

/** Until 1999 the FITS standard wrote dates as DD/MM/YY. */
function toIsoDate(text: string): string {
  const [, day, month, year] = /^(\d\d)\/(\d\d)\/(\d\d)$/.exec(text) ?? [];
  if (year && Number(month) <= 12) return `${Number(year) < 50 ? 20 : 19}${year}-${month}-${day}`;
  return /^\d{4}-\d\d-\d\d/.test(text) ? text : parseDate(text);
}

function readClock(header: FrameHeader): string | undefined {
  for (const { value } of header.findAll("time")) {
    const clock = /(?:^|T)(\d{1,2})[: ](\d\d)(?:[: ](\d\d?(?:\.\d*)?))?Z?$/.exec(String(value));
    if (clock) return `${clock[1]}:${clock[2]}:${clock[3] ?? 0}`;
  }
  return undefined;
}

/** When the exposure began: from a date with its time, or else a Julian date, or else a date alone. */
export function readStartTime(header: FrameHeader): StartTime | undefined {
  const scale = readTimeScale(header);
  const dateText = header.text("date");
  const clock = readClock(header);
  const days = (["mjd", "jd"] as const)
    .map((quantity) => {
      const value = header.number(quantity) ?? Number.NaN;
      return { quantity, mjd: value > JD_OF_MJD_ZERO ? value - JD_OF_MJD_ZERO : value };
    })
    .find(({ mjd }) => mjd < MAX_MJD);
  const isIsoDate = dateText !== undefined && /^\d{4}-\d\d-\d\d/.test(dateText);
  // A date spelt another way may be ambiguous, which a Julian date never is.
  const date = dateText !== undefined && (isIsoDate || !days) ? toIsoDate(dateText) : undefined;

  if (date?.includes(":")) return { taiNs: isoToTaiNs(date, scale), hasTimeOfDay: true, quantities: ["date"] };
  if (date && clock) {
    return { taiNs: isoToTaiNs(`${date}T${clock}`, scale), hasTimeOfDay: true, quantities: ["date", "time"] };
  }
  if (days) return { taiNs: mjdToTaiNs(days.mjd, scale), hasTimeOfDay: true, quantities: [days.quantity] };
  return date ? { taiNs: isoToTaiNs(date, "utc"), hasTimeOfDay: false, quantities: ["date"] } : undefined;
}
