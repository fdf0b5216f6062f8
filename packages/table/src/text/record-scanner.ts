import { UserError } from "@skyloom/base";

/** A space stands for any run of blanks and tabs. */
export type Delimiter = "," | ";" | "\t" | "|" | " ";

const [TAB, NEWLINE, SPACE, QUOTE, HASH] = [...'\t\n "#'].map((character) => character.charCodeAt(0));
const NO_BREAK_SPACE = 0xa0;

/** A longer record counts as having one cell more than this. */
export const MAX_COLUMNS = 20_000;

/** Spreadsheets put quotes round a comment that holds the delimiter, and write errors such as `#N/A` into cells. */
const USUAL_COMMENT = /[ \t]*(?:#(?!N\/A|[A-Z/0]+[!?])|"# |%|\/\/ |!|```)/y;

/** A file's text, and its name for errors. */
export interface TextSource {
  readonly text: string;
  readonly where: string;
}

/** An error about the line that holds `position`. */
export function errorAt({ text, where }: TextSource, position: number, what: string, hint?: string): UserError {
  let line = 1;
  for (let i = text.indexOf("\n"); i >= 0 && i < position; i = text.indexOf("\n", i + 1)) line++;
  return new UserError(what, { where: `${where}:${line}`, hint });
}

/** A cell's text, without its quotes. */
export function cellText(text: string, start: number, end: number): string {
  const isQuoted = end - start >= 2 && text.charCodeAt(start) === QUOTE && text.charCodeAt(end - 1) === QUOTE;
  return isQuoted ? text.slice(start + 1, end - 1).replaceAll('""', '"') : text.slice(start, end);
}

/** Walks through the records of delimited text without making strings. Comments and empty rows are passed over. */
export class RecordScanner {
  /** The start and end of each cell of the current record, without surrounding blanks. */
  readonly bounds: number[] = [];
  cellCount = 0;
  /** Where the current record starts. */
  start = 0;
  /** Where the next line starts. */
  position: number;
  /** Whether the current record opens a quote that it does not close properly. */
  hasOpenQuote = false;
  readonly #text: string;
  readonly #delimiter: number;
  readonly #comment: RegExp;

  /** `comment` is a sticky pattern for the start of a line to pass over. */
  constructor(text: string, delimiter: Delimiter, position = 0, comment = USUAL_COMMENT) {
    this.#comment = comment;
    this.#text = text;
    this.#delimiter = delimiter.charCodeAt(0);
    this.position = position;
  }

  /** Moves to the next record; false at the end. */
  next(): boolean {
    while (this.position < this.#text.length) {
      this.start = this.position;
      if (this.#isComment()) this.#skipLine(this.position);
      else if (this.#scanCells()) return true;
    }
    return false;
  }

  cells(): string[] {
    return Array.from({ length: this.cellCount }, (_, i) =>
      cellText(this.#text, this.bounds[2 * i], this.bounds[2 * i + 1]),
    );
  }

  #isComment(): boolean {
    this.#comment.lastIndex = this.position;
    return this.#comment.test(this.#text);
  }

  #skipLine(from: number): void {
    this.position = this.#text.indexOf("\n", from) + 1 || this.#text.length;
  }

  #isPadding(code: number): boolean {
    return code === SPACE || code === NO_BREAK_SPACE || (code === TAB && this.#delimiter !== TAB);
  }

  /** Past the closing quote of the cell that opens at `start`. */
  #skipQuoted(start: number): number {
    const text = this.#text;
    let close = text.indexOf('"', start + 1);
    while (close >= 0 && text.charCodeAt(close + 1) === QUOTE) close = text.indexOf('"', close + 2);
    const after = close + 1 < text.length ? text.charCodeAt(close + 1) : NEWLINE;
    if (close >= 0 && (after === this.#delimiter || after === NEWLINE || this.#isPadding(after))) return close + 1;
    this.hasOpenQuote = true;
    return start;
  }

  /** False if every cell of the line is empty. */
  #scanCells(): boolean {
    const text = this.#text;
    const delimiter = this.#delimiter;
    const otherDelimiter = delimiter === SPACE ? TAB : delimiter;
    let i = this.position;
    let count = 0;
    let isFilled = false;
    this.hasOpenQuote = false;
    for (let code = delimiter; code !== NEWLINE; i++) {
      while (i < text.length && this.#isPadding(text.charCodeAt(i))) i++;
      code = i < text.length ? text.charCodeAt(i) : NEWLINE;
      if (delimiter === SPACE && (code === NEWLINE || code === HASH)) {
        this.#skipLine(i);
        i = this.position;
        break;
      }
      const start = i;
      if (code === QUOTE) i = this.#skipQuoted(i);
      for (; ; i++) {
        code = i < text.length ? text.charCodeAt(i) : NEWLINE;
        if (code === delimiter || code === NEWLINE || code === otherDelimiter) break;
      }
      let end = i;
      while (end > start && this.#isPadding(text.charCodeAt(end - 1))) end--;
      if (end - start === 2 && text.charCodeAt(start) === QUOTE) end = start;
      isFilled ||= end > start;
      this.bounds[2 * count] = start;
      this.bounds[2 * count + 1] = end;
      count = Math.min(count + 1, MAX_COLUMNS + 1);
    }
    this.position = i;
    this.cellCount = count;
    return isFilled;
  }
}
