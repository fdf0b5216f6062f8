import { type ColumnSpec, convertValues } from "../column.ts";
import type { CellGrid } from "./cell-grid.ts";
import {
  type DecimalMark,
  isMissing,
  parsePlainNumber,
  parseShortDecimal,
  tidyNumber,
  withDecimalPoint,
} from "./number-spellings.ts";

const INTEGER = /^[+-]?\d+$/;
const BOOLEANS = /^(?:(true|wahr|vrai|verdadero)|false|falsch|faux|falso)$/i;

/** The apostrophe that keeps a spreadsheet from taking text for a formula. */
const FORMULA_GUARD = /^'(?='*(\s*[=+\-@]|[\t\r\n]|# ))/;

export function textsOf(grid: CellGrid, column: number): string[] {
  return Array.from({ length: grid.numRows }, (_, row) => grid.cell(row, column));
}

/** The numbers of a column, with NaN where one is missing; or the first row that holds something else. */
export function numbersOf(grid: CellGrid, column: number, mark: DecimalMark): Float64Array | number {
  const { bounds, numRows, source } = grid;
  const values = new Float64Array(numRows);
  const stride = 2 * grid.layout.columnCount;
  const markCode = mark.charCodeAt(0);
  for (let row = 0, at = 2 * column; row < numRows; row++, at += stride) {
    values[row] = parseShortDecimal(source.text, bounds[at], bounds[at + 1], markCode);
    if (!Number.isNaN(values[row]) || bounds[at] === bounds[at + 1]) continue;
    const cell = grid.cell(row, column);
    if (mark === ".") values[row] = parsePlainNumber(cell);
    if (!Number.isNaN(values[row]) || isMissing(cell.trim())) continue;
    const text = withDecimalPoint(tidyNumber(cell), mark);
    if (text === undefined) return row;
    values[row] = Number(text);
  }
  return values;
}

/** The digits of each cell, with "" for a missing one; undefined unless all are written as whole numbers. */
export function digitsOf(grid: CellGrid, column: number, mark: DecimalMark): string[] | undefined {
  const texts = textsOf(grid, column);
  for (const [row, cell] of texts.entries()) {
    if (INTEGER.test(cell)) continue;
    texts[row] = isMissing(cell) ? "" : (withDecimalPoint(tidyNumber(cell), mark) ?? cell).replace(/\.0*$/, "");
    if (texts[row] !== "" && !INTEGER.test(texts[row])) return undefined;
  }
  return texts;
}

/** Integers past 2^53 keep every digit: as 64-bit integers if they fit and none is missing, and otherwise as text. */
function wideIntegers(digits: readonly string[]): ColumnSpec {
  for (const data of [new BigInt64Array(digits.length), new BigUint64Array(digits.length)]) {
    const fits = digits.every((text, row) => {
      const value = BigInt(text);
      data[row] = value;
      return text !== "" && data[row] === value;
    });
    if (fits) return { data };
  }
  return { data: digits, type: "string" };
}

function numericColumn(grid: CellGrid, column: number, mark: DecimalMark, values: Float64Array): ColumnSpec {
  let largest = 0;
  let hasGaps = false;
  for (const value of values) {
    if (Number.isNaN(value)) hasGaps = true;
    else if (Number.isInteger(value)) largest = Math.max(largest, Math.abs(value));
    else return { data: values };
  }
  if (largest > Number.MAX_SAFE_INTEGER) {
    const digits = digitsOf(grid, column, mark);
    return digits ? wideIntegers(digits) : { data: values };
  }
  if (hasGaps || grid.numRows === 0 || /[e.,]/i.test(grid.cell(0, column))) return { data: values };
  return { data: convertValues(values, largest < 2 ** 31 ? "int32" : "int64") };
}

/** 1 for true, 0 for false and NaN where missing; undefined if any cell is something else. */
export function booleansOf(texts: readonly string[]): Float64Array | undefined {
  const values = new Float64Array(texts.length);
  for (const [row, text] of texts.entries()) {
    const match = BOOLEANS.exec(text);
    if (!match && !isMissing(text)) return undefined;
    values[row] = match ? Number(match[1] !== undefined) : Number.NaN;
  }
  return values;
}

/** The narrowest of flags, integers, doubles and text that loses nothing. */
export function inferColumn(grid: CellGrid, column: number, mark: DecimalMark): ColumnSpec {
  const numbers = numbersOf(grid, column, mark);
  if (typeof numbers !== "number") return numericColumn(grid, column, mark, numbers);
  const texts = textsOf(grid, column);
  const booleans = booleansOf(texts);
  if (booleans) return { data: booleans, type: booleans.includes(Number.NaN) ? "float64" : "flag" };
  return { data: texts.map((text) => (text[0] === "'" ? text.replace(FORMULA_GUARD, "") : text)), type: "string" };
}
