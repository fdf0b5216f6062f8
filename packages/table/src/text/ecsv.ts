import { isMapping, parseYaml, UserError } from "@skyloom/base";
import {
  ARRAY_OF_TYPE,
  type Column,
  type ColumnSpec,
  type ColumnType,
  convertValues,
  type NumericType,
} from "../column.ts";
import type { Aliases } from "../schema.ts";
import { Table } from "../table.ts";
import { CellGrid } from "./cell-grid.ts";
import { booleansOf, digitsOf, inferColumn, numbersOf, textsOf } from "./infer-column.ts";
import { errorAt, RecordScanner, type TextSource } from "./record-scanner.ts";

/** Where a table's aliases sit in the `meta` of its ECSV header. */
export const ALIASES_KEY = "__aliases__";

export const isEcsv = (text: string): boolean => /^\s*# %ECSV/.test(text.slice(0, 100));

const COMMENT = /#/y;

type Declaration = Readonly<Record<string, unknown>>;

function typeOf(datatype: unknown): ColumnType {
  if (datatype === "bool") return "flag";
  if (Object.hasOwn(ARRAY_OF_TYPE, String(datatype))) return datatype as NumericType;
  return /^float/.test(String(datatype)) ? "float64" : "string";
}

/** A vector's cells are JSON lists, and its subtype is like `float64[3]` or `float64[null]`. */
function vectorColumn(grid: CellGrid, column: number, name: string, subtype: RegExpExecArray): ColumnSpec {
  const type = typeOf(subtype[1]);
  const width = subtype[2].includes("null")
    ? "variable"
    : subtype[2].split(",").reduce((total, n) => total * Number(n), 1);
  const rows = textsOf(grid, column).map((text, row) => {
    try {
      const items: string[] = type === "string" ? JSON.parse(text).flat(9) : (text.match(/[^\s,[\]]+/g) ?? []);
      if (width !== "variable" && items.length !== width) throw new Error("wrong length");
      if (type === "string") return items.map(String);
      return convertValues(type === "flag" ? items.map((item) => item === "true") : items, type);
    } catch {
      throw grid.errorAtRow(row, `column "${name}" has "${text.slice(0, 60)}", which is not a ${subtype[0]}.`);
    }
  });
  if (width === "variable")
    return type === "string" ? { data: textsOf(grid, column), type } : ({ data: rows, type, width } as ColumnSpec);
  return { data: rows.flatMap((row) => Array.from(row as ArrayLike<number>)), type, width };
}

function declaredColumn(grid: CellGrid, column: number, { name, datatype, subtype }: Declaration): ColumnSpec {
  const vector = /^(\w+)\[([\dnul, ]+)\]$/.exec(String(subtype));
  if (vector) return vectorColumn(grid, column, String(name), vector);
  const type = typeOf(datatype);
  if (type === "string") return { data: textsOf(grid, column), type };
  const values = (type === "flag" && booleansOf(textsOf(grid, column))) || numbersOf(grid, column, ".");
  if (typeof values === "number") {
    throw grid.errorAtRow(values, `column "${name}" is declared ${datatype}, but has "${grid.cell(values, column)}".`);
  }
  if (type.startsWith("float")) return { data: values, type };
  if (values.some((value) => !Number.isInteger(value))) return inferColumn(grid, column, ".");
  const data = convertValues(type.endsWith("64") ? (digitsOf(grid, column, ".") ?? values) : values, type);
  return values.every((value, row) => value === Number(data[row])) ? { data, type } : inferColumn(grid, column, ".");
}

/** Astropy's Enhanced CSV: a YAML header in comments gives each column's type, unit and description. */
export async function parseEcsv(source: TextSource): Promise<Table> {
  const { text, where } = source;
  const headerEnd = /^[ \t]*[^#\s]/m.exec(text)?.index ?? text.length;
  // Astropy's tags, such as !!omap, only say which Python class to build. Lines keep their numbers for errors.
  const yaml = text
    .slice(0, headerEnd)
    .replace(/^(# %ECSV.*|# ---|##.*|# ?)/gm, "")
    .replace(/(?<=(?::|&\w+) )!+[\w.]+(?= *[\n{[])/g, "");
  const { value: header } = await parseYaml(yaml, where);
  if (!isMapping(header) || !Array.isArray(header.datatype) || !header.datatype.every(isMapping)) {
    throw new UserError("the ECSV header has no list of columns under `datatype`.", { where });
  }
  const declarations: Declaration[] = header.datatype;
  const delimiter = header.delimiter === "," ? "," : " ";
  const scanner = new RecordScanner(text, delimiter, headerEnd, COMMENT);
  if (!scanner.next() || scanner.cells().join("\n") !== declarations.map(({ name }) => name).join("\n")) {
    throw errorAt(source, scanner.start, "the names here are not those that the ECSV header declares.");
  }
  const grid = new CellGrid(source, {
    delimiter,
    columnCount: declarations.length,
    dataStart: scanner.position,
    comment: COMMENT,
  });
  const columns = declarations.map((declaration, column) => ({
    name: String(declaration.name),
    unit: String(declaration.unit ?? ""),
    doc: String(declaration.description ?? ""),
    ...declaredColumn(grid, column, declaration),
  }));
  const { [ALIASES_KEY]: aliases, ...meta } = Object.assign({}, ...[header.meta].flat().filter(isMapping));
  return new Table(columns as Column[], { aliases: isMapping(aliases) ? (aliases as Aliases) : {}, meta });
}
