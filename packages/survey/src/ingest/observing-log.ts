import { sep } from "node:path";
import { groupBy, type Logger, suggest, UserError } from "@skyloom/base";
import { readTableFile } from "@skyloom/fits";
import { findColumn, locateErrors, parseDates, type Table } from "@skyloom/table";
import type { HeaderValue, QuantityValues } from "../instrument/instrument.ts";
import { QUANTITY_NAMES } from "../instrument/quantities.ts";
import { checkQuantityValue } from "../instrument/quantity-value.ts";
import { FITS_NAME, stemOf } from "./companion-files.ts";

/** One date such as 25/03/2024 settles the order of day and month for the whole column. */
function withIsoDates(table: Table, path: string): Table {
  const column = findColumn(table, ["date"]);
  return column ? table.withColumns({ [column]: locateErrors(path, () => parseDates(table.strings(column))) }) : table;
}

function valuesOfRow(table: Table, row: number, where: string): QuantityValues {
  const entries = QUANTITY_NAMES.flatMap((quantity) => {
    const column = findColumn(table, [quantity]);
    const cell = column && table.column(column)[row];
    const value = (typeof cell === "bigint" ? Number(cell) : cell) as HeaderValue | undefined;
    const isBlank = value === undefined || value === "" || Number.isNaN(value);
    return isBlank ? [] : [[quantity, checkQuantityValue(quantity, value, `${where}, row ${row + 1}`)]];
  });
  return Object.fromEntries(entries);
}

/** The values that a table gives for each frame, by its path. Its `file` column names the frames. */
export async function readObservingLog(
  path: string,
  framePaths: readonly string[],
  log: Logger,
): Promise<Map<string, QuantityValues>> {
  const table = withIsoDates(await readTableFile(path), path);
  const fileColumn = findColumn(table, ["file", "filename", "path"]);
  if (!fileColumn)
    throw new UserError('the log has no column "file".', { where: path, hint: "Name each frame's file in one." });
  const used = [fileColumn, ...QUANTITY_NAMES.flatMap((quantity) => findColumn(table, [quantity]) ?? [])];
  for (const name of table.columnNames.filter((each) => !used.includes(each))) {
    log.warn(`${path}: the column "${name}" is not used. ${suggest(name, QUANTITY_NAMES)}`);
  }
  const framesOfStem = groupBy(framePaths, stemOf);
  const values = new Map<string, QuantityValues>();
  for (const [row, given] of table.strings(fileColumn).entries()) {
    const tail =
      sep +
      given
        .trim()
        .replace(/^\.?[/\\]/, "")
        .replace(/[/\\]/g, sep)
        .replace(FITS_NAME, "");
    const matches = (framesOfStem.get(stemOf(`${tail}.fits`)) ?? []).filter((frame) =>
      frame.replace(FITS_NAME, "").endsWith(tail),
    );
    if (matches.length > 1 || values.has(matches[0])) {
      throw new UserError(`"${given}" ${matches.length > 1 ? "names more than one file" : "is in the log twice"}.`, {
        where: `${path}, row ${row + 1}`,
        hint: "Give each file once, with its folder if others have its name.",
      });
    }
    if (matches.length === 1) values.set(matches[0], valuesOfRow(table, row, path));
  }
  if (values.size === 0) throw new UserError("the log names none of these frames.", { where: path });
  if (values.size < framePaths.length)
    log.info(`The log has no row for ${framePaths.length - values.size} of the frames.`);
  return values;
}
