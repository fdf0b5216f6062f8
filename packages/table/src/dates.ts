import { UserError } from "@skyloom/base";
import { isMissing } from "./text/number-spellings.ts";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const TIME =
  /(?:T|_|,? (?:at )?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\.?)?(?: ?(?:Z|UTC?|GMT))?(?: ?([+-])(\d\d):?(\d\d)?)?(?= \d{4}$|$)/i;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:T(\d\d)(\d\d)(\d\d))?(?=$|[ TZ.])/;
const HINT = { hint: "Write it as 2024-03-05, or 2024-03-05T21:30:00." };

type Day = readonly [year: number, month: number, day: number];
type Order = "dayFirst" | "monthFirst";

/** The days that a date could mean, by the order of its parts; and the time of day, if there is one. */
interface Reading {
  readonly days: Partial<Record<Order, Day>>;
  readonly time: RegExpExecArray | null;
}

function exists([year, month, day]: Day): boolean {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
}

function possibleDays(text: string): Partial<Record<Order, Day>> {
  const parts = text
    .replace(/(?<=\d)(st|nd|rd|th)\b| of\b/gi, "")
    .split(/[\s,./-]+/)
    .filter(Boolean);
  if (parts.length !== 3) return {};
  const named = parts.findIndex((part) => /^[a-z]{3,}$/i.test(part));
  const [first, second, third] = parts.map((part, i) =>
    i === named ? MONTHS.findIndex((month) => month.startsWith(part.toLowerCase())) + 1 : Number(part),
  );
  const certain = (day: Day) => ({ dayFirst: day, monthFirst: day });
  if (parts[0].length === 4 && named !== 0) return certain([first, second, third]);
  if (parts[2].length !== 4) return {};
  if (named === 0) return certain([third, first, second]);
  // Where dates are written with points, the day comes first.
  if (named === 1 || text.includes(".")) return certain([third, second, first]);
  return { dayFirst: [third, second, first], monthFirst: [third, first, second] };
}

function read(given: string): Reading {
  const spaced = given.trim().replace(/\s+/g, " ").replace(WEEKDAY, "");
  const text = spaced.replace(COMPACT, (_, y, m, d, h, min, s) => `${y}-${m}-${d}${h ? `T${h}:${min}:${s}` : ""}`);
  const time = TIME.exec(text);
  const dayText = time ? text.replace(time[0], "") : text;
  const days = Object.entries(possibleDays(dayText)).filter(([, day]) => exists(day));
  if (days.length > 0) return { days: Object.fromEntries(days), time };
  const why = /^\d\d?[./-]\w+[./-]\d\d$/.test(dayText) ? "is ambiguous: its year has only two digits" : "is not a date";
  throw new UserError(`"${given.slice(0, 60)}" ${why}.`, HINT);
}

function format(given: string, [year, month, day]: Day, time: RegExpExecArray | null): string {
  const midnight = Date.UTC(year, month - 1, day);
  if (!time) return new Date(midnight).toISOString().slice(0, 10);
  const [, hours, minutes, seconds = "00", fraction, half, sign, zoneHours = "0", zoneMinutes = "0"] = time;
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 60) {
    throw new UserError(`"${given}" has no such time of day.`, HINT);
  }
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const zone = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  // The seconds stay as text, which keeps every digit and a leap second.
  const toMinute = new Date(midnight + 60_000 * (60 * hour + Number(minutes) - zone)).toISOString().slice(0, 17);
  return `${toMinute}${seconds}${fraction ? `.${fraction}` : ""}`;
}

/** `parseDate` for a column, where one date such as 25/03/2024 settles the order of all. Missing dates stay empty. */
export function parseDates(texts: readonly string[]): string[] {
  const readings = texts.map((text) => (isMissing(text.trim()) ? undefined : read(text)));
  const orders = (["dayFirst", "monthFirst"] as const).filter((order) =>
    readings.every((one) => !one || one.days[order]),
  );
  if (orders.length === 0) throw new UserError("some dates have the day first, and others the month.", HINT);
  return readings.map((reading, i) => {
    if (!reading) return "";
    const [first, ...others] = new Set(
      orders.map((order) => format(texts[i], reading.days[order] as Day, reading.time)),
    );
    if (others.length === 0) return first;
    throw new UserError(`the date "${texts[i]}" is ambiguous: it could be ${first} or ${others[0]}.`, HINT);
  });
}

/** A date in any usual spelling, as ISO 8601 with no zone. A time with an offset is moved to UTC. */
export function parseDate(text: string): string {
  const [date] = parseDates([text]);
  if (date === "") throw new UserError(`"${text}" is not a date.`, HINT);
  return date;
}
