import { UserError } from "@skyloom/base";
import { readTableFile } from "@skyloom/fits";
import { anglesInDegrees, findColumn, locateErrors, type Table } from "@skyloom/table";

/** A table that a user gave. Its columns are found in any letter case, and its errors name the file. */
export class InputTable {
  readonly table: Table;
  readonly path: string;

  private constructor(table: Table, path: string) {
    this.table = table;
    this.path = path;
  }

  static async read(path: string): Promise<InputTable> {
    const table = await readTableFile(path);
    if (table.numRows === 0) throw new UserError("the table has no rows.", { where: path });
    return new InputTable(table, path);
  }

  has(name: string): boolean {
    return locateErrors(this.path, () => findColumn(this.table, [name])) !== undefined;
  }

  /** The column's own spelling. `key` is the config key that could rename it. */
  resolve(name: string, key?: string): string {
    const found = locateErrors(this.path, () => findColumn(this.table, [name]));
    if (found !== undefined) return found;
    const remedy = key ? ` Name the right one with ${key} in the config.` : "";
    throw this.error(`there is no column ${name}.`, `Its columns are ${this.table.columnNames.join(", ")}.${remedy}`);
  }

  numbers(name: string, key?: string): Float64Array {
    const values = locateErrors(this.path, () => this.table.numbers(this.resolve(name, key)));
    if (values.length !== this.table.numRows) throw this.error(`column ${name} must hold one number in each row.`);
    return values;
  }

  /** In single precision, which a large table is usually stored in, and so needs no copy. */
  floats(name: string): Float32Array {
    const stored = this.table.column(this.resolve(name));
    const isReady = stored instanceof Float32Array && stored.length === this.table.numRows;
    return isReady ? stored : new Float32Array(this.numbers(name));
  }

  /** NaN throughout if the column is missing. */
  optionalNumbers(name: string): Float64Array {
    return this.has(name) ? this.numbers(name) : new Float64Array(this.table.numRows).fill(Number.NaN);
  }

  integers(name: string, key?: string): Float64Array {
    const values = this.numbers(name, key);
    for (let row = 0; row < values.length; row++) {
      if (Number.isSafeInteger(values[row])) continue;
      throw this.error(`column ${name} has ${values[row]} in row ${row + 1}.`, "Use whole numbers below 2^53.");
    }
    return values;
  }

  /** Whole numbers that each name one row. */
  ids(name: string, key?: string): Float64Array {
    const values = this.integers(name, key);
    const repeated = values.toSorted().find((value, i, sorted) => value === sorted[i - 1]);
    if (repeated === undefined) return values;
    throw this.error(`${name} ${repeated} is in more than one row.`, "Keep one row for each.");
  }

  /** In degrees, whatever the column's unit or notation. */
  angles(name: string, kind: "ra" | "dec"): Float64Array {
    return locateErrors(this.path, () => anglesInDegrees(this.table, this.resolve(name), kind));
  }

  strings(name: string): readonly string[] {
    return this.table.strings(this.resolve(name));
  }

  error(what: string, hint?: string): UserError {
    return new UserError(what, { where: this.path, hint });
  }
}

const LISTED = 5;

/** The first few of a list, for a message. */
export function listSome(items: Iterable<string | number>): string {
  const all = [...items];
  return all.slice(0, LISTED).join(", ") + (all.length > LISTED ? ` and ${all.length - LISTED} more` : "");
}
