import { isMapping, matchName, suggest } from "@skyloom/base";

/** Thrown by a field's parser. The caller knows the field and where it was set, and words the error. */
export class BadValue extends Error {
  constructor(readonly hint?: string) {
    super(hint);
  }
}

export interface Range {
  readonly min?: number;
  readonly max?: number;
  /** An exclusive lower limit. */
  readonly above?: number;
}

export function describeRange({ min, max, above }: Range): string {
  if (min !== undefined && max !== undefined) return `, from ${min} to ${max}`;
  const limits = Object.entries({ above, "at least": min, "at most": max }).filter(([, limit]) => limit !== undefined);
  return limits.map(([words, limit]) => `, ${words} ${limit}`).join("");
}

function numberFromText(text: string): number {
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [decimal, thousands] = [text.replace(",", "."), text.replace(",", "")];
    throw new BadValue(`The comma could mark decimals or thousands. Write ${decimal} or ${thousands}.`);
  }
  if (/^[+-]?\.?inf(inity)?$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (/^[+-]?(\d+[.,]?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text.replace(",", "."));
  throw new BadValue();
}

export function parseNumber(given: unknown, { min = -Infinity, max = Infinity, above }: Range): number {
  const value = typeof given === "string" ? numberFromText(given.trim().replace("\u2212", "-")) : given;
  const inRange = typeof value === "number" && value >= min && value <= max && (above === undefined || value > above);
  if (!inRange) throw new BadValue();
  return value;
}

export function parseInteger(given: unknown, range: Range): number {
  const value = parseNumber(given, range);
  if (!Number.isSafeInteger(value)) throw new BadValue();
  return value;
}

export function parseBoolean(given: unknown): boolean {
  const text = typeof given === "string" || typeof given === "boolean" ? String(given).trim() : "";
  if (/^(true|yes|on)$/i.test(text)) return true;
  if (/^(false|no|off)$/i.test(text)) return false;
  throw new BadValue();
}

export function parseString(given: unknown): string {
  if (typeof given === "string") return given;
  // YAML has already turned `007` into 7 and `1.10` into 1.1, so the text that was meant is lost.
  throw new BadValue(typeof given === "number" || typeof given === "boolean" ? "Put it in quotes." : undefined);
}

export function parseChoice<T extends string>(given: unknown, choices: readonly T[]): T {
  const choice = matchName(String(given), choices);
  if (choice === undefined) throw new BadValue(suggest(String(given), choices));
  return choice;
}

export function parseList<T>(given: unknown, parseItem: (item: unknown) => T): readonly T[] {
  if (!Array.isArray(given)) throw new BadValue("Write a list in brackets, such as [a, b].");
  return Object.freeze(given.map((item) => parseItem(item)));
}

export function parseDict<T>(given: unknown, parseItem: (item: unknown) => T): Readonly<Record<string, T>> {
  if (!isMapping(given)) throw new BadValue("Write a mapping in braces, such as { a: 1, b: 2 }.");
  // Sorted, because the order of the entries does not count in a quantum's key and so must not reach its products.
  const keys = Object.keys(given).sort();
  return Object.freeze(Object.fromEntries(keys.map((key) => [key, parseItem(given[key])])));
}

export function parseRecord(given: unknown, parsers: Record<string, (item: unknown) => unknown>): object {
  const entries = parseDict(given, (item) => item);
  const names = Object.keys(parsers);
  const unknown = Object.keys(entries).find((key) => !names.includes(key));
  if (unknown !== undefined) throw new BadValue(`There is no "${unknown}" in it. ${suggest(unknown, names)}`);
  return Object.freeze(Object.fromEntries(names.map((name) => [name, parsers[name](entries[name])])));
}
