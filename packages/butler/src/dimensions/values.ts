import { UserError } from "@skyloom/base";
import type { DimensionValue } from "./data-id.ts";
import type { DimensionElement } from "./element.ts";

const MAX_VALUE_BYTES = 256;

/** A value as a message shows it. */
export function quote(value: unknown): string {
  const text = typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

/** Whether both SQLite and PostgreSQL keep `text` unchanged: it has no NUL and no half of a surrogate pair. */
export const isStorableText = (text: string): boolean => !text.includes("\0") && !/\p{Surrogate}/u.test(text);

/** The exact integer that `value` is or spells, if any. */
export function toInteger(value: unknown): number | undefined {
  const isSpelt = typeof value === "bigint" || (typeof value === "string" && /^\s*[+-]?\d+\s*$/.test(value));
  const number = isSpelt ? Number(value) : value;
  return Number.isSafeInteger(number) ? (number as number) + 0 : undefined;
}

/** `value` in the dimension's own type. */
export function toDimensionValue(dimension: DimensionElement, value: unknown): DimensionValue {
  return dimension.keyType === "integer" ? toIntegerKey(dimension, value) : toTextKey(dimension, value);
}

function toIntegerKey({ name, htmLevel }: DimensionElement, value: unknown): number {
  const integer = toInteger(value);
  if (integer === undefined) throw new UserError(`${name} must be a whole number below 2^53, not ${quote(value)}.`);
  if (htmLevel === undefined) return integer;
  const [first, end] = htmRange(htmLevel);
  if (integer >= first && integer < end) return integer;
  throw new UserError(`${name} must be from ${first} to ${end - 1}, not ${integer}.`);
}

/** The half-open range of pixel ids at an HTM level. */
export const htmRange = (level: number): [number, number] => [8 * 4 ** level, 16 * 4 ** level];

function toTextKey({ name }: DimensionElement, value: unknown): string {
  const text = typeof value === "number" || typeof value === "bigint" ? String(value) : value;
  if (typeof text !== "string" || text === "" || !isStorableText(text)) {
    throw new UserError(`${name} must be text that is not empty and has no NUL, not ${quote(value)}.`);
  }
  if (Buffer.byteLength(text) > MAX_VALUE_BYTES) {
    throw new UserError(`${name} ${quote(text)} is longer than ${MAX_VALUE_BYTES} bytes.`);
  }
  return text;
}
