import { counted } from "@skyloom/base";
import { cellText, type Delimiter, errorAt, RecordScanner, type TextSource } from "./record-scanner.ts";

/** Where a table's rows are, and how they are cut. */
export interface GridLayout {
  readonly delimiter: Delimiter;
  readonly columnCount: number;
  readonly dataStart: number;
  /** The header's line. Files that were joined end to end repeat it. */
  readonly headerLine?: string;
  /** What starts a comment among the rows, if the format says. */
  readonly comment?: RegExp;
}

export const RULE = /^:?[-=]+:?$/;

function countLines(text: string, from: number): number {
  let count = 1;
  for (let i = text.indexOf("\n", from); i >= 0; i = text.indexOf("\n", i + 1)) count++;
  return count;
}

function wrongWidthHint(cells: readonly string[], { delimiter, columnCount }: GridLayout): string {
  if (cells.every((cell) => RULE.test(cell))) return "The file seems to hold a second table. Keep one table in a file.";
  if (cells.length < columnCount && delimiter === " ") return 'Write "nan" where a value is missing.';
  if (cells.length < columnCount) return 'Check that the file is whole, and start any line of notes with "#".';
  if (delimiter === ",") return "If the numbers have decimal commas, save the file with semicolons between the values.";
  return "Put quotes round any value that holds the delimiter.";
}

/** The place of every cell of a table in its text. */
export class CellGrid {
  readonly source: TextSource;
  readonly layout: GridLayout;
  readonly numRows: number;
  /** The start and end of each cell, row after row. */
  readonly bounds: Int32Array;

  constructor(source: TextSource, layout: GridLayout) {
    const { text } = source;
    const { columnCount, dataStart, headerLine } = layout;
    this.source = source;
    this.layout = layout;
    this.bounds = new Int32Array(2 * Math.min(countLines(text, dataStart) * columnCount, text.length + 1));
    const scanner = new RecordScanner(text, layout.delimiter, dataStart, layout.comment);
    let length = 0;
    while (scanner.next()) {
      if (headerLine && text.startsWith(headerLine, scanner.start)) continue;
      if (scanner.cellCount !== columnCount || scanner.hasOpenQuote) this.#checkOddRow(scanner);
      for (let i = 0; i < 2 * columnCount; i++) this.bounds[length++] = scanner.bounds[i];
    }
    this.numRows = length / (2 * columnCount);
  }

  cell(row: number, column: number): string {
    const at = 2 * (row * this.layout.columnCount + column);
    return cellText(this.source.text, this.bounds[at], this.bounds[at + 1]);
  }

  /** Whether a cell holds a point or a comma. */
  hasMark(row: number, column: number): boolean {
    const at = 2 * (row * this.layout.columnCount + column);
    for (let i = this.bounds[at]; i < this.bounds[at + 1]; i++) {
      if (this.source.text[i] === "." || this.source.text[i] === ",") return true;
    }
    return false;
  }

  errorAtRow(row: number, what: string, hint?: string): Error {
    return errorAt(this.source, this.bounds[2 * row * this.layout.columnCount], what, hint);
  }

  /** Only empty cells may follow the last column. */
  #checkOddRow(scanner: RecordScanner): void {
    const { columnCount } = this.layout;
    if (scanner.hasOpenQuote) {
      throw errorAt(this.source, scanner.start, "a quote is not closed.", 'Inside quotes, write a quote as "".');
    }
    const cells = scanner.cells();
    if (cells.length > columnCount && cells.slice(columnCount).every((cell) => cell === "")) return;
    const what = `this row has ${counted(cells.length, "value")}, but the table has ${columnCount} columns.`;
    throw errorAt(this.source, scanner.start, what, wrongWidthHint(cells, this.layout));
  }
}
