import { type Cell, type Column, cellOf, type Scalar } from "../column.ts";
import type { Table } from "../table.ts";
import { ALIASES_KEY } from "./ecsv.ts";

const ROWS_IN_CHUNK = 4096;

/**
 * What a spreadsheet would run, or a reader take for a comment. Text that already looks guarded is guarded again, so
 * that it reads back whole.
 */
const FORMULA = /^'*(\s*[=+\-@]|[\t\r\n]|# )/;

/** Semicolons and tabs too, because a spreadsheet set to another language cuts at those. */
const NEEDS_QUOTES = /[",;\t\r\n]|^[\s#%!/]|\s$/;

const quoted = (text: string): string => (NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

const spreadsheetSafe = (text: string): string => quoted(FORMULA.test(text) ? `'${text}` : text);

/** The fewest digits that give the same 32-bit float. */
function shortestFloat32(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return Number(value.toPrecision(9));
}

function displayCell(column: Column, row: number): Cell {
  const cell = cellOf(column, row);
  if (column.type !== "float32") return cell;
  return Array.isArray(cell) ? (cell as number[]).map(shortestFloat32) : shortestFloat32(cell as number);
}

const listText = (items: readonly Scalar[]): string =>
  `[${items.map((item) => (typeof item === "string" ? JSON.stringify(item) : item)).join(",")}]`;

function cellToText(cell: Cell, formatText: (text: string) => string): string {
  if (typeof cell === "string") return formatText(cell);
  if (typeof cell === "boolean") return cell ? "True" : "False";
  if (Array.isArray(cell)) return quoted(listText(cell));
  if (typeof cell === "bigint" || Number.isFinite(cell)) return String(cell);
  return String(cell).replace("Infinity", "inf").toLowerCase();
}

function* lineChunks(table: Table, formatRow: (row: number) => string): Iterable<string> {
  for (let first = 0; first < table.numRows; first += ROWS_IN_CHUNK) {
    const length = Math.min(ROWS_IN_CHUNK, table.numRows - first);
    yield Array.from({ length }, (_, i) => formatRow(first + i)).join("");
  }
}

function* delimitedChunks(table: Table, formatText: (text: string) => string): Iterable<string> {
  yield `${table.columnNames.map(formatText).join(",")}\n`;
  yield* lineChunks(
    table,
    (row) => `${table.columns.map((column) => cellToText(displayCell(column, row), formatText)).join(",")}\n`,
  );
}

/** CSV in pieces. Text that a spreadsheet would take for a formula gets an apostrophe in front. */
export const csvChunks = (table: Table): Iterable<string> => delimitedChunks(table, spreadsheetSafe);

export const formatCsv = (table: Table): string => [...csvChunks(table)].join("");

function ecsvDeclaration({ name, type, unit, doc, width }: Column): object {
  const datatype = type === "flag" ? "bool" : type;
  const shape =
    width === 1
      ? { datatype }
      : { datatype: "string", subtype: `${datatype}[${width === "variable" ? "null" : width}]` };
  return { name, unit: unit || undefined, ...shape, description: doc || undefined };
}

/** ECSV in pieces. It is for programs, so text is written as it is. */
export function* ecsvChunks(table: Table): Iterable<string> {
  const meta = { ...table.meta, [ALIASES_KEY]: Object.keys(table.aliases).length > 0 ? table.aliases : undefined };
  const declarations = table.columns.map((column) => `- ${JSON.stringify(ecsvDeclaration(column))}`);
  const lines = ["%ECSV 1.0", "---", "delimiter: ','", "datatype:", ...declarations, `meta: ${JSON.stringify(meta)}`];
  yield lines.map((line) => `# ${line}\n`).join("");
  yield* delimitedChunks(table, quoted);
}

/** JSON has no NaN, and its readers round integers beyond 2^53, so those are null and text. */
function jsonValue(_: string, value: unknown): unknown {
  if (typeof value !== "bigint") return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** A JSON array with an object for each row, in pieces. */
export function* jsonChunks(table: Table): Iterable<string> {
  const record = (row: number) =>
    Object.fromEntries(table.columns.map((column) => [column.name, displayCell(column, row)]));
  yield "[";
  yield* lineChunks(table, (row) => `${row > 0 ? "," : ""}\n${JSON.stringify(record(row), jsonValue)}`);
  yield "\n]\n";
}
