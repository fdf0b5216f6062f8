import { isMapping, messageOf, UserError } from "@skyloom/base";
import type { ColumnSpec } from "../column.ts";
import { Table } from "../table.ts";

/** A JSON string, or a whole number that a double may not hold. */
const STRING_OR_LONG_INTEGER = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g;

const isInteger = (cell: unknown): boolean =>
  Number.isSafeInteger(cell) ||
  (typeof cell === "string" && /^-?\d{16,19}$/.test(cell) && BigInt.asIntN(64, BigInt(cell)) === BigInt(cell));

function columnOf(cells: readonly unknown[]): ColumnSpec {
  if (cells.every((cell) => typeof cell === "boolean")) return { data: cells, type: "flag" };
  if (cells.every((cell) => typeof cell === "number" || cell === null))
    return { data: cells as number[], type: "float64" };
  if (cells.every(isInteger)) return { data: cells as number[], type: "int64" };
  const data = cells.map((cell) =>
    typeof cell === "object" && cell !== null ? JSON.stringify(cell) : String(cell ?? ""),
  );
  return { data, type: "string" };
}

/** A table from a JSON array with an object for each row. */
export function parseJsonTable(text: string, where: string): Table {
  let rows: unknown;
  try {
    rows = JSON.parse(text.replace(STRING_OR_LONG_INTEGER, (token) => (token[0] === '"' ? token : `"${token}"`)));
  } catch (error) {
    throw new UserError(`this is not valid JSON (${messageOf(error)}).`, { where });
  }
  if (!Array.isArray(rows) || !rows.every(isMapping)) {
    throw new UserError("a JSON table must be an array with an object for each row.", { where });
  }
  const records = rows;
  const names = [...new Set(records.flatMap((row) => Object.keys(row)))];
  return new Table(Object.fromEntries(names.map((name) => [name, columnOf(records.map((row) => row[name] ?? null))])));
}
