const MISSING = /^(|[+-]?nan|n\/?a|#n\/a|<na>|null|none|indef|masked|-{1,3}|[–—]|\.\.\.)$/i;
const INFINITE = /^[+-]?(inf|infinity|∞)$/i;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED_BY_COMMAS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const GROUPED_BY_BLANKS = /^[+-]?[1-9]\d{0,2}([ '’\u00a0\u2009\u202f]\d{3})+([.,]\d*)?$/;

export type DecimalMark = "." | ",";

export const isMissing = (text: string): boolean => MISSING.test(text);

/** Takes off what spreadsheets and typesetting add to a number, but leaves its points and commas. */
export function tidyNumber(cell: string): string {
  const text = cell
    .trim()
    .replace(/^="(.*)"$|^'(?=[\d+-])/, "$1")
    .replace(/[−–](?=[\d.,])/g, "-")
    .replace(/(?<=[\d.,])[dD](?=[+-]\d+$)/, "e");
  return GROUPED_BY_BLANKS.test(text) ? text.replace(/[^\d.,+-]/g, "") : text;
}

/** A tidied number as JavaScript writes it; undefined if it is not a number with this decimal mark. */
export function withDecimalPoint(text: string, mark: DecimalMark): string | undefined {
  if (INFINITE.test(text)) return text.startsWith("-") ? "-Infinity" : "Infinity";
  const pointed = mark === "," ? text.replace(/[.,]/g, (found) => (found === "," ? "." : ",")) : text;
  if (PLAIN.test(pointed)) return pointed;
  return GROUPED_BY_COMMAS.test(pointed) ? pointed.replaceAll(",", "") : undefined;
}

/** The decimal marks with which a tidied cell is a number. `1,234` is one with either, and differs between them. */
export function possibleMarks(text: string): DecimalMark[] {
  return ([".", ","] as const).filter((mark) => withDecimalPoint(text, mark) !== undefined);
}

export const isNumber = (cell: string): boolean => possibleMarks(tidyNumber(cell)).length > 0;

const [PLUS, MINUS, ZERO, NINE] = [..."+-09"].map((character) => character.charCodeAt(0));
const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/**
 * The value of digits with at most a sign and one `mark`, and NaN for anything else. Up to 15 digits are exact in a
 * double, as is the power of ten, so one division rounds correctly.
 */
export function parseShortDecimal(text: string, start: number, end: number, mark: number): number {
  const sign = text.charCodeAt(start);
  let digits = 0;
  let whole = 0;
  let markAt = -1;
  for (let i = sign === MINUS || sign === PLUS ? start + 1 : start; i < end; i++) {
    const code = text.charCodeAt(i);
    if (code >= ZERO && code <= NINE) {
      whole = whole * 10 + (code - ZERO);
      digits++;
    } else if (code === mark && markAt < 0) markAt = digits;
    else return Number.NaN;
  }
  if (digits === 0 || digits >= POWERS_OF_TEN.length) return Number.NaN;
  const value = markAt < 0 ? whole : whole / POWERS_OF_TEN[digits - markAt];
  return sign === MINUS ? -value : value;
}

/** The value of any number written with a decimal point and no frills, and NaN for anything else. */
export const parsePlainNumber = (text: string): number => (PLAIN.test(text) ? Number(text) : Number.NaN);
