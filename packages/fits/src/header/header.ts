import { UserError } from "@skyloom/base";

/** `null` is a keyword with no value. Integers beyond 2^53 are bigints. */
export type HeaderValue = string | number | bigint | boolean | null;

export interface Card {
  /** Without the word HIERARCH. */
  readonly key: string;
  readonly value: HeaderValue;
  readonly comment?: string;
}

export const isCommentary = (key: string): boolean => key === "COMMENT" || key === "HISTORY" || key === "";

const normalize = (key: string): string => key.toUpperCase().replace(/^HIERARCH /, "");

/** The cards of an HDU, in order. Keys match in any letter case, and the first card of a key gives its value. */
export class Header {
  #cards: Card[] = [];
  readonly #positions = new Map<string, number>();

  constructor(cards: Readonly<Record<string, HeaderValue | undefined>> | Iterable<Card> = []) {
    if (Symbol.iterator in cards) {
      for (const card of cards as Iterable<Card>) this.#push(card);
    } else {
      for (const [key, value] of Object.entries(cards)) if (value !== undefined) this.set(key, value);
    }
  }

  get cards(): readonly Card[] {
    return this.#cards;
  }

  /** Each key once, without COMMENT and HISTORY. */
  keys(): string[] {
    return [...this.#positions.values()]
      .map((position) => this.#cards[position].key)
      .filter((key) => !isCommentary(key));
  }

  has(key: string): boolean {
    return this.#positions.has(normalize(key));
  }

  card(key: string): Card | undefined {
    const position = this.#positions.get(normalize(key));
    return position === undefined ? undefined : this.#cards[position];
  }

  get(key: string): HeaderValue | undefined {
    return this.card(key)?.value;
  }

  /** The values of a key that repeats, such as HISTORY. */
  getAll(key: string): HeaderValue[] {
    const wanted = normalize(key);
    return this.#cards.filter((card) => normalize(card.key) === wanted).map((card) => card.value);
  }

  /** A number, even if it was written in quotes; undefined if the key is missing or holds something else. */
  number(key: string): number | undefined {
    const value = this.get(key);
    if (typeof value === "number" || typeof value === "bigint") return Number(value);
    return typeof value === "string" ? parseFortranNumber(value.trim()) : undefined;
  }

  /** Any value as text; undefined if there is none. */
  string(key: string): string | undefined {
    const value = this.get(key) ?? undefined;
    return value === undefined ? undefined : String(value);
  }

  boolean(key: string): boolean | undefined {
    const value = this.get(key);
    return typeof value === "boolean" ? value : undefined;
  }

  /** A size or count that the file's structure depends on. */
  count(key: string, fallback?: number): number {
    const value = this.get(key) ?? fallback;
    if (typeof value === "number" && Number.isSafeInteger(value) && value >= 0) return value;
    throw new UserError(`${key} is ${value ?? "missing"}, but must be a whole number from 0 to 2^53.`);
  }

  /** Replaces the key's value, or adds a card. COMMENT and HISTORY always add one. */
  set(key: string, value: HeaderValue, comment?: string): this {
    const position = this.#positions.get(normalize(key));
    if (position === undefined || isCommentary(normalize(key))) return this.append(key, value, comment);
    const old = this.#cards[position];
    this.#cards[position] = { key: old.key, value, comment: comment ?? old.comment };
    return this;
  }

  /** Adds a card, even if the key already has one. */
  append(key: string, value: HeaderValue, comment?: string): this {
    const bare = key.replace(/^HIERARCH /i, "");
    this.#push({ key: /^[\w-]{1,8}$/.test(bare) ? bare.toUpperCase() : bare, value, comment });
    return this;
  }

  delete(key: string): this {
    const kept = this.#cards.filter((card) => normalize(card.key) !== normalize(key));
    this.#cards = [];
    this.#positions.clear();
    for (const card of kept) this.#push(card);
    return this;
  }

  /** The values by key, as JSON can hold them: a bigint becomes text. */
  toObject(): Record<string, string | number | boolean | null> {
    const plain = (value: HeaderValue = null) => (typeof value === "bigint" ? String(value) : value);
    return Object.fromEntries(this.keys().map((key) => [key, plain(this.get(key))]));
  }

  #push(card: Card): void {
    const key = normalize(card.key);
    if (!this.#positions.has(key)) this.#positions.set(key, this.#cards.length);
    this.#cards.push(card);
  }
}

/** A number as FITS writes it, where the exponent may be marked by D. */
export function parseFortranNumber(text: string): number | undefined {
  return /^[+-]?(\d+(\.\d*)?|\.\d+)([ED][+-]?\d+)?$/i.test(text) ? Number(text.replace(/D/i, "E")) : undefined;
}
