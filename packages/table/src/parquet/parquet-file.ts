import { fstatSync, readSync } from "node:fs";
import { UserError } from "@skyloom/base";
import type { FileMetaData, SchemaElement, SchemaTree } from "hyparquet";
import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import type { ColumnType, Field } from "../column.ts";
import { Schema } from "../schema.ts";
import type { TableMeta } from "../table.ts";
import { CREATED_BY, DESCRIPTION_KEY, type Description, ELEMENT_OF_TYPE, MAGIC } from "./layout.ts";

const TRAILER_BYTES = 8;

function typeOfElement({ type, converted_type: converted, logical_type: logical }: SchemaElement): ColumnType {
  const meaning = logical?.type ?? converted ?? "";
  if (/^(TIMESTAMP|DATE)/.test(meaning)) return "string";
  if (meaning === "DECIMAL" || meaning === "FLOAT16") return "float64";
  const integer = logical?.type === "INTEGER" ? `${logical.isSigned ? "" : "U"}INT_${logical.bitWidth}` : converted;
  const types = (Object.keys(ELEMENT_OF_TYPE) as ColumnType[]).filter((name) => ELEMENT_OF_TYPE[name].type === type);
  return types.find((name) => ELEMENT_OF_TYPE[name].converted_type === integer) ?? types[0] ?? "string";
}

/** Lists of numbers are vectors. Anything else that is nested is read as JSON text. */
function shapeOf({ element, children }: SchemaTree): Pick<Field, "type" | "width"> {
  if (children.length === 0) {
    return { type: typeOfElement(element), width: element.repetition_type === "REPEATED" ? "variable" : 1 };
  }
  const isList = element.converted_type === "LIST" || element.logical_type?.type === "LIST";
  const item = children[0].children.length === 1 ? children[0].children[0] : children[0];
  const type = typeOfElement(item.element);
  return isList && item.children.length === 0 && type !== "string"
    ? { type, width: "variable" }
    : { type: "string", width: 1 };
}

/** An open Parquet file, with its footer read. */
export class ParquetFile {
  readonly byteLength: number;
  readonly metadata: FileMetaData;
  readonly numRows: number;
  readonly schema: Schema;
  readonly meta: TableMeta;
  /** Whether the pages are laid out as `parquetChunks` writes them. */
  readonly isOwn: boolean;
  readonly #descriptor: number;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
    this.byteLength = fstatSync(descriptor).size;
    this.metadata = this.#readFooter();
    this.numRows = Number(this.metadata.num_rows);
    this.isOwn = this.metadata.created_by === CREATED_BY;
    const json = this.metadata.key_value_metadata?.find(({ key }) => key === DESCRIPTION_KEY)?.value;
    const { columns = [], aliases, meta = {} }: Description = JSON.parse(json ?? "{}");
    const described = new Map(columns.map((column) => [column.name, column]));
    const fields = parquetSchema(this.metadata).children.map((child): Field => {
      const { name } = child.element;
      const { unit = "", doc = "", width } = described.get(name) ?? {};
      return { name, unit, doc, ...shapeOf(child), ...(this.isOwn && width ? { width } : {}) };
    });
    this.schema = new Schema(fields, aliases);
    this.meta = meta;
  }

  readInto(target: Uint8Array, position: number): void {
    if (position < 0 || readSync(this.#descriptor, target, 0, target.length, position) < target.length) {
      throw new Error("it points outside itself");
    }
  }

  read(start: number, end: number): Buffer<ArrayBuffer> {
    if (start < 0 || end > this.byteLength) throw new Error("it points outside itself");
    const bytes = Buffer.allocUnsafeSlow(end - start);
    this.readInto(bytes, start);
    return bytes;
  }

  #readFooter(): FileMetaData {
    const end = this.byteLength;
    if (end < MAGIC.length || this.read(0, MAGIC.length).toString() !== MAGIC) {
      throw new UserError("this is not a Parquet file.");
    }
    const trailer = this.read(end - TRAILER_BYTES, end);
    if (trailer.toString("latin1", 4) !== MAGIC) throw new Error("its footer is missing");
    return parquetMetadata(this.read(end - TRAILER_BYTES - trailer.readUInt32LE(0), end).buffer);
  }
}
