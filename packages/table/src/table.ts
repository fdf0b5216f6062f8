import { UserError } from "@skyloom/base";
import type { ColumnTable } from "arquero";
import {
  type Cell,
  type Column,
  type ColumnData,
  type ColumnInput,
  cellOf,
  convertValues,
  isWideInteger,
  joinRows,
  makeColumn,
  type NumberArray,
  type NumericArray,
  strideOf,
  takeRows,
  withCommonType,
} from "./column.ts";
import { type Aliases, Schema } from "./schema.ts";

/** Facts about a whole table. The values must be JSON. */
export type TableMeta = Readonly<Record<string, unknown>>;

interface TableOptions {
  readonly aliases?: Aliases;
  readonly meta?: TableMeta;
}

/** Columns by name, or a list of them that carry their names. */
export type ColumnInputs = Readonly<Record<string, ColumnInput>> | readonly Column[];

function makeColumns(inputs: ColumnInputs): Column[] {
  if (Array.isArray(inputs)) return inputs.map((column: Column) => makeColumn(column.name, column));
  return Object.entries(inputs).map(([name, input]) => makeColumn(name, input));
}

function countRows(columns: readonly Column[]): number {
  const rowsOf = (column: Column): number => column.data.length / strideOf(column);
  const numRows = columns.length > 0 ? Math.floor(rowsOf(columns[0])) : 0;
  const odd = columns.find((column) => rowsOf(column) !== numRows);
  if (odd) {
    throw new UserError(`column "${odd.name}" has ${rowsOf(odd)} rows, but "${columns[0].name}" has ${numRows}.`);
  }
  return numRows;
}

function describe({ type, width }: Column): string {
  const kind = type === "string" ? "text" : "numeric";
  return width === 1 ? kind : `${kind}[${width}]`;
}

/** Columns with units and docs. A table never changes, and shares its arrays: do not write to them. */
export class Table {
  readonly numRows: number;
  readonly columns: readonly Column[];
  readonly schema: Schema;
  readonly meta: TableMeta;
  readonly #byName = new Map<string, Column>();

  constructor(columns: ColumnInputs, { aliases = {}, meta = {} }: TableOptions = {}) {
    this.columns = makeColumns(columns);
    for (const column of this.columns) {
      if (this.#byName.has(column.name)) throw new UserError(`two columns are named "${column.name}".`);
      this.#byName.set(column.name, column);
    }
    this.numRows = countRows(this.columns);
    this.schema = new Schema(this.columns, aliases);
    this.meta = meta;
  }

  /** A table of the given records. `fields` gives units, docs and types, and the columns of an empty table. */
  static fromRows(
    rows: readonly object[],
    fields: Readonly<Record<string, Partial<Pick<Column, "type" | "unit" | "doc">>>> = {},
    options: TableOptions = {},
  ): Table {
    const names = new Set([...Object.keys(fields), ...Object.keys(rows[0] ?? {})]);
    const valuesOf = (name: string) => rows.map((row) => (row as Record<string, number>)[name]);
    const entries = [...names].map((name) => [name, { ...fields[name], data: valuesOf(name) }]);
    return new Table(Object.fromEntries(entries), options);
  }

  /** Tables with the same columns, end to end, with the first one's aliases and meta. Numeric types may differ. */
  static concat(tables: readonly Table[]): Table {
    const filled = tables.filter((table) => table.numRows > 0);
    if (filled.length <= 1) return filled[0] ?? tables[0] ?? new Table({});
    const [first] = filled;
    for (const table of filled) first.#checkSameColumns(table);
    const joined = (name: string) => joinRows(withCommonType(filled.map((table) => table.field(name))));
    return first.#with(first.columnNames.map(joined));
  }

  get columnNames(): string[] {
    return this.columns.map((column) => column.name);
  }

  get aliases(): Aliases {
    return this.schema.aliases;
  }

  has(name: string): boolean {
    return this.schema.resolve(name) !== undefined;
  }

  /** A column with its type, unit and doc. It can be given to another table as it is. */
  field(name: string): Column {
    return this.#byName.get(name) ?? this.field(this.schema.find(name).name);
  }

  /** A column's values as they are stored. */
  column(name: string): ColumnData {
    return this.field(name).data;
  }

  /** A numeric column as doubles: a copy, unless it is stored so. */
  numbers(name: string): Float64Array {
    return convertValues(this.#numeric(name), "float64") as Float64Array;
  }

  /** A column as 1 where it is set and 0 elsewhere. NaN is not set. */
  flags(name: string): Uint8Array {
    const values = this.#numeric(name);
    if (this.field(name).type === "flag") return values as Uint8Array;
    const flags = new Uint8Array(values.length);
    for (let i = 0; i < values.length; i++) flags[i] = values[i] ? 1 : 0;
    return flags;
  }

  /** A column of whole numbers as 64-bit integers. */
  ids(name: string): BigInt64Array {
    const values = this.#numeric(name);
    if (!isWideInteger(this.field(name).type)) {
      const row = (values as NumberArray).findIndex((value) => !Number.isSafeInteger(value));
      if (row >= 0) throw new UserError(`column "${name}" has ${values[row]} in row ${row + 1}: not an exact integer.`);
    }
    return convertValues(values, "int64") as BigInt64Array;
  }

  /** Any column as text. */
  strings(name: string): readonly string[] {
    const column = this.field(name);
    if (column.type === "string") return column.data as readonly string[];
    return Array.from({ length: this.numRows }, (_, row) => String(cellOf(column, row)));
  }

  row(index: number): Record<string, Cell> {
    this.#checkRow(index);
    return Object.fromEntries(this.columns.map((column) => [column.name, cellOf(column, index)]));
  }

  rows(): Record<string, Cell>[] {
    return Array.from({ length: this.numRows }, (_, index) => this.row(index));
  }

  /** Adds columns, or replaces those of the same name in place. `options` add to the aliases and meta. */
  withColumns(columns: ColumnInputs, options: TableOptions = {}): Table {
    const merged = new Map(this.#byName);
    for (const column of makeColumns(columns)) merged.set(column.name, column);
    const aliases = { ...this.aliases, ...options.aliases };
    return new Table([...merged.values()], { aliases, meta: { ...this.meta, ...options.meta } });
  }

  withMeta(meta: TableMeta): Table {
    return this.withColumns({}, { meta });
  }

  /** The named columns only. One that is chosen by an alias keeps its own name, and the alias still finds it. */
  select(names: readonly string[]): Table {
    return this.#with([...new Set(names.map((name) => this.field(name)))]);
  }

  /** The rows at `indices`, in that order. */
  take(indices: ArrayLike<number>): Table {
    for (let i = 0; i < indices.length; i++) this.#checkRow(indices[i]);
    return this.#with(this.columns.map((column) => takeRows(column, indices)));
  }

  /** The rows where a mask, or a test of the row's index, is true. */
  filter(keep: ArrayLike<number | boolean> | ((row: number) => boolean)): Table {
    if (typeof keep !== "function" && keep.length !== this.numRows) {
      throw new UserError(`the mask has ${keep.length} entries, but the table has ${this.numRows} rows.`);
    }
    const indices = new Uint32Array(this.numRows);
    let count = 0;
    for (let row = 0; row < this.numRows; row++) {
      if (typeof keep === "function" ? keep(row) : keep[row]) indices[count++] = row;
    }
    return count === this.numRows ? this : this.take(indices.subarray(0, count));
  }

  /** An arquero table on the same arrays. Flags are 0 and 1; a vector column has a view for each row. */
  async toArquero(): Promise<ColumnTable> {
    const { table } = await import("arquero");
    const rowViews = ({ data }: Column, width: number) =>
      Array.from({ length: this.numRows }, (_, row) =>
        ArrayBuffer.isView(data)
          ? data.subarray(row * width, (row + 1) * width)
          : data.slice(row * width, (row + 1) * width),
      );
    const entries = this.columns.map((column) => {
      const stride = strideOf(column);
      return [column.name, stride === 1 ? column.data : rowViews(column, stride)];
    });
    return table(Object.fromEntries(entries), this.columnNames);
  }

  #with(columns: readonly Column[]): Table {
    return new Table(columns, { aliases: this.aliases, meta: this.meta });
  }

  #checkRow(index: number): void {
    if (index >= 0 && index < this.numRows && Number.isInteger(index)) return;
    throw new UserError(`there is no row ${index} in a table of ${this.numRows} rows.`);
  }

  #checkSameColumns(other: Table): void {
    for (const name of new Set([...this.columnNames, ...other.columnNames])) {
      const [ours, theirs] = [this, other].map((table) => {
        const column = table.#byName.get(name);
        return column ? `${describe(column)}${column.unit && ` in ${column.unit}`}` : "missing";
      });
      if (ours !== theirs) {
        throw new UserError(`cannot join the tables: column "${name}" is ${ours} in one and ${theirs} in another.`);
      }
    }
  }

  #numeric(name: string): NumericArray {
    const column = this.field(name);
    if (ArrayBuffer.isView(column.data)) return column.data;
    if (this.numRows === 0) return new Float64Array(0);
    if (column.width === "variable") throw new UserError(`column "${name}" holds a list in each row, not one number.`);
    const texts = column.data as readonly string[];
    const row = Math.max(
      0,
      texts.findIndex((text) => text !== "" && Number.isNaN(Number(text))),
    );
    throw new UserError(`column "${name}" holds text, not numbers: row ${row + 1} has "${texts[row].slice(0, 60)}".`);
  }
}
