import { readFileSync, statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { codeOf, decodeText, explainFileError, messageOf, UserError } from "@skyloom/base";
import type { Column } from "../column.ts";
import { uniqueNames } from "../column-names.ts";
import { Table } from "../table.ts";
import { CellGrid } from "./cell-grid.ts";
import { findDecimalMarks } from "./decimal-mark.ts";
import { detectLayout } from "./detect-layout.ts";
import { isEcsv, parseEcsv } from "./ecsv.ts";
import { inferColumn } from "./infer-column.ts";
import { parseJsonTable } from "./json-table.ts";
import type { TextSource } from "./record-scanner.ts";

/** Just under the longest string that V8 can hold. */
const MAX_MEBIBYTES = 500;
const MAX_BYTES = MAX_MEBIBYTES * 2 ** 20;

const OTHER_FORMATS: readonly (readonly [start: RegExp, name: string])[] = [
  [/^\s*<(\?xml|VOTABLE)/i, "XML, such as a VOTable"],
  [/^\s*<(!DOCTYPE|html)/i, "a web page"],
  [/^(\\.*\n|\n)*\|.*\|\n\|[ -]*(char|double|int|long|real|float)/i, "an IPAC table"],
];

export interface TextTableOptions {
  /** Names for the first columns, if the file has no header. The others are `col3`, `col4` and so on. */
  readonly columnNames?: readonly string[];
}

function parseDelimited(source: TextSource, { columnNames = [] }: TextTableOptions): Table {
  const layout = detectLayout(source);
  const grid = new CellGrid(source, layout);
  const isBlank = (column: number): boolean => {
    for (let row = 0; row < grid.numRows; row++) if (grid.cell(row, column) !== "") return false;
    return !layout.labels?.[column].name;
  };
  const all = Array.from({ length: layout.columnCount }, (_, column) => column);
  const kept = all.filter((column) => !isBlank(column));
  const names = uniqueNames(
    kept.map((column, i) => (layout.labels ? layout.labels[column].name : (columnNames[i] ?? ""))),
  );
  const marks = findDecimalMarks(
    grid,
    all.map((column) => names[kept.indexOf(column)] ?? ""),
  );
  const columns = kept.map((column, i) => ({
    ...layout.labels?.[column],
    name: names[i],
    ...inferColumn(grid, column, marks[column]),
  }));
  return new Table(columns as Column[]);
}

/** A table from CSV, TSV, columns set apart by blanks, ECSV or JSON. The form is found from the text. */
export async function parseTextTable(
  text: string,
  options: TextTableOptions & { readonly where?: string } = {},
): Promise<Table> {
  const { where = "table" } = options;
  const other = OTHER_FORMATS.find(([start]) => start.test(text.slice(0, 50_000)));
  if (other) throw new UserError(`this is ${other[1]}.`, { where, hint: "Save or download the table as CSV or FITS." });
  if (/^\s*(\[\s*[{\]]|\{\s*")/.test(text.slice(0, 1000))) return parseJsonTable(text, where);
  const source = { text: text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text, where };
  return isEcsv(text) ? parseEcsv(source) : parseDelimited(source, options);
}

function tooLarge(path: string): UserError {
  const hint = "Split it, or convert it to Parquet or FITS.";
  return new UserError(`a text table may hold at most ${MAX_MEBIBYTES} MiB.`, { where: path, hint });
}

function inflate(bytes: Buffer, path: string): Buffer {
  // Text deflates some ten times. The limit on the ratio stops an endless stream long before the limit on size.
  const maxOutputLength = Math.min(MAX_BYTES, 2 ** 26 + 50 * bytes.length);
  try {
    return gunzipSync(bytes, { maxOutputLength });
  } catch (error) {
    const isEndless = codeOf(error) === "ERR_BUFFER_TOO_LARGE";
    if (isEndless && maxOutputLength === MAX_BYTES) throw tooLarge(path);
    const what = isEndless ? "expand far more than a table's would" : `are damaged (${messageOf(error)})`;
    throw new UserError(`the gzip data ${what}.`, { where: path, hint: "If the file is sound, gunzip it first." });
  }
}

/** The text of a table's file, which may be gzipped. */
function readTableText(path: string): string {
  let bytes: Buffer;
  try {
    if (statSync(path).size > MAX_BYTES) throw tooLarge(path);
    bytes = readFileSync(path);
  } catch (error) {
    throw explainFileError(error, path);
  }
  if (bytes.toString("latin1", 0, 4) === "PK\x03\x04") {
    throw new UserError("this is a spreadsheet or a zip archive.", { where: path, hint: "Save the table as CSV." });
  }
  return decodeText(bytes[0] === 0x1f && bytes[1] === 0x8b ? inflate(bytes, path) : bytes, path);
}

/** Reads a text table as people save them: see docs/file-formats.md. */
export async function readTextTable(path: string, options: TextTableOptions = {}): Promise<Table> {
  return parseTextTable(readTableText(path), { ...options, where: path });
}
