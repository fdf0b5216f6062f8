import type { Header } from "@skyloom/fits";
import type { Box } from "../exposure/box.ts";
import type { HeaderValue, Instrument, InstrumentOverride, QuantityValues } from "./instrument.ts";
import { QUANTITIES, type Quantity } from "./quantities.ts";
import { isQuantityValue, toDegrees, toNumber } from "./quantity-value.ts";
import { parseSection, type Section } from "./section.ts";

export interface Found {
  readonly value: HeaderValue;
  /** The card that it came from. There is none if the user gave it. */
  readonly keyword?: string;
}

/** One of a detector's amplifiers: its place in lists of values, and the suffix of its keywords if they have one. */
export interface AmplifierKey {
  readonly index: number;
  readonly suffix?: string;
}

/**
 * One image's header as an instrument reads it. A quantity comes from the first of: the observing log, the
 * instrument's overrides and values, the keywords that it names, and the usual keywords.
 */
export class FrameHeader {
  readonly instrument: Instrument;
  readonly #headers: readonly Header[];
  readonly #overrides: readonly InstrumentOverride[];
  readonly #values: QuantityValues;

  /** `headers` are the image's own and then the file's primary header. */
  constructor(headers: readonly Header[], instrument: Instrument, logged: QuantityValues = {}) {
    this.instrument = instrument;
    this.#headers = headers;
    this.#overrides = instrument.overrides.filter(({ when }) =>
      Object.entries(when).every(([keyword, wanted]) => isSameValue(this.get(keyword), wanted)),
    );
    this.#values = Object.assign({}, instrument.values, ...this.#overrides.map(({ values }) => values), logged);
  }

  /** A card's value. */
  get(keyword: string): HeaderValue | undefined {
    const value = this.#headers.find((header) => header.has(keyword))?.get(keyword);
    if (typeof value === "string") return value.trim();
    if (typeof value === "bigint") return Number(value);
    return typeof value === "number" || typeof value === "boolean" ? value : undefined;
  }

  comment(keyword: string | undefined): string {
    if (keyword === undefined) return "";
    return this.#headers.find((header) => header.has(keyword))?.card(keyword)?.comment ?? "";
  }

  keywords(): string[] {
    return this.#headers.flatMap((header) => header.keys());
  }

  get defects(): Box[] {
    return [...this.instrument.defects, ...this.#overrides.flatMap(({ defects }) => defects)];
  }

  /** How many values the user listed for a quantity, one for each amplifier. */
  listLength(quantity: Quantity): number {
    const given = this.#values[quantity];
    return Array.isArray(given) ? given.length : 0;
  }

  /** Whether the user gave a quantity's value. */
  isGiven(quantity: Quantity): boolean {
    return this.#values[quantity] !== undefined && !this.isIgnored(quantity);
  }

  /** Whether the user said to treat a quantity as unknown. */
  isIgnored(quantity: Quantity): boolean {
    return this.#values[quantity] === null;
  }

  /** Every usable value of a quantity, the most trusted first. */
  findAll(quantity: Quantity, amplifier?: AmplifierKey): Found[] {
    const given = this.#values[quantity];
    if (given !== undefined) {
      const value = typeof given === "object" ? given?.[amplifier?.index ?? 0] : given;
      return value === undefined ? [] : [{ value }];
    }
    const { keywords: usual, stems = [], kind } = QUANTITIES[quantity];
    const plain = [...(this.instrument.keywords[quantity] ?? []), ...usual];
    const suffix = amplifier?.suffix;
    const suffixed = suffix === undefined ? [] : stems.map((stem) => stem + suffix);
    // A section without the suffix describes the whole detector, so it cannot stand in for one amplifier's.
    const keywords = suffix !== undefined && kind === "section" ? suffixed : [...suffixed, ...plain];
    return keywords.flatMap((keyword) => {
      const value = this.get(keyword);
      return value !== undefined && isQuantityValue(quantity, value) ? [{ value, keyword }] : [];
    });
  }

  find(quantity: Quantity, amplifier?: AmplifierKey): Found | undefined {
    return this.findAll(quantity, amplifier)[0];
  }

  text(quantity: Quantity): string | undefined {
    const found = this.find(quantity);
    return found && String(found.value).trim();
  }

  number(quantity: Quantity, amplifier?: AmplifierKey): number | undefined {
    const found = this.find(quantity, amplifier);
    return found && toNumber(found.value);
  }

  sections(quantity: Quantity, amplifier?: AmplifierKey): Section[] {
    return this.findAll(quantity, amplifier).flatMap(({ value }) => parseSection(String(value)) ?? []);
  }

  section(quantity: Quantity, amplifier?: AmplifierKey): Section | undefined {
    return this.sections(quantity, amplifier)[0];
  }

  degrees(quantity: Quantity): number | undefined {
    const [found, ...others] = this.findAll(quantity);
    if (!found) return undefined;
    const degrees = toDegrees(found.value, quantity);
    if (quantity !== "ra" || degrees > 24 || Number.isNaN(toNumber(found.value))) return degrees;
    // A small decimal RA is in hours if its comment or another card says so.
    const comment = this.comment(found.keyword);
    const saysHours = /\b(hours?|hrs?|h)\b/i.test(comment) && !/deg/i.test(comment);
    const misses = (guess: number): number =>
      Math.min(...others.map(({ value }) => Math.abs(toDegrees(value, "ra") - guess)));
    return saysHours || misses(15 * degrees) < Math.min(1, misses(degrees)) ? 15 * degrees : degrees;
  }
}

function isSameValue(actual: HeaderValue | undefined, wanted: HeaderValue): boolean {
  return actual !== undefined && (String(actual) === String(wanted).trim() || toNumber(actual) === toNumber(wanted));
}
