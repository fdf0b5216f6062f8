import { UserError } from "@skyloom/base";
import { parseAngle } from "@skyloom/table";
import type { HeaderValue } from "./instrument.ts";
import { QUANTITIES, type Quantity, type QuantityKind, RANGES } from "./quantities.ts";
import { parseSection } from "./section.ts";

const NO_VALUE = /^(|-+|\?+|n\/?a|nan|null|unknown|undefined|not ?available|indef)$/i;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;

const EXPECTED: Readonly<Record<QuantityKind, string>> = {
  text: "some text",
  number: "a number",
  positive: "a positive number",
  section: 'a section such as "[1:1024,1:1024]"',
  angle: "an angle, in degrees or sexagesimal",
};

/** A number, be it written as one or as text. Anything else is NaN. */
export function toNumber(value: HeaderValue): number {
  if (typeof value === "number") return value;
  const text = String(value).trim();
  return NUMBER.test(text) ? Number(text.replace(/d/i, "e")) : Number.NaN;
}

/** Degrees from a number, or from sexagesimal text that is in hours for `ra`. NaN if it is neither. */
export function toDegrees(value: HeaderValue, quantity: Quantity): number {
  const number = toNumber(value);
  if (!Number.isNaN(number)) return number;
  const [, before, text, after] = /^([NSEW]?)\s*(.*?)\s*([NSEW]?)$/s.exec(String(value).trim()) ?? [];
  const sign = /[SW]/.test(before + after) ? -1 : 1;
  if (NUMBER.test(text)) return sign * Number(text);
  if (quantity === "ra" || quantity === "dec") return sign * attempt(() => parseAngle(text, quantity));
  return sign * sexagesimalValue(text);
}

/** `-12:30:00` as -12.5, whatever the unit. */
export function sexagesimalValue(text: string): number {
  const parts = text.match(/\d+\.?\d*/g)?.map(Number) ?? [];
  if (parts.length < 2 || parts.length > 3 || !/^[-+]?[\d\s:.°'"dhms]+$/.test(text)) return Number.NaN;
  return (text.startsWith("-") ? -1 : 1) * (parts[0] + parts[1] / 60 + (parts[2] ?? 0) / 3600);
}

function attempt(parse: () => number): number {
  try {
    return parse();
  } catch (error) {
    if (error instanceof UserError) return Number.NaN;
    throw error;
  }
}

/** Whether a value makes sense for a quantity. Cameras fill unused cards with blanks, zeros and words. */
export function isQuantityValue(quantity: Quantity, value: HeaderValue): boolean {
  if (typeof value === "boolean" || NO_VALUE.test(String(value).trim())) return false;
  const { kind } = QUANTITIES[quantity];
  if (kind === "text") return true;
  if (kind === "section") return parseSection(String(value)) !== undefined;
  const number = kind === "angle" ? toDegrees(value, quantity) : toNumber(value);
  const [min, max] = RANGES[quantity] ?? [-Number.MAX_VALUE, Number.MAX_VALUE];
  return number >= min && number <= max && (kind !== "positive" || number > 0);
}

/** A value that the user typed, which must make sense. */
export function checkQuantityValue(quantity: Quantity, value: HeaderValue, where: string): HeaderValue {
  if (isQuantityValue(quantity, value)) return value;
  const hint = /^[-+]?\d+,\d+$/.test(String(value)) ? "Write the decimal mark as a point." : undefined;
  const range = RANGES[quantity] ? `, from ${RANGES[quantity].join(" to ")}` : "";
  throw new UserError(`${quantity} must be ${EXPECTED[QUANTITIES[quantity].kind]}${range}, not "${value}".`, {
    where,
    hint,
  });
}
