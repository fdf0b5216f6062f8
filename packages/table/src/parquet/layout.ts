import type { SchemaElement } from "hyparquet";
import type { ColumnType, Field, NumericType } from "../column.ts";
import type { Aliases } from "../schema.ts";
import type { TableMeta } from "../table.ts";

export const MAGIC = "PAR1";
export const CREATED_BY = "skyloom";

/** The footer's key for a `Description`, as JSON. */
export const DESCRIPTION_KEY = "skyloom";

/** What Parquet's own schema cannot say. */
export interface Description {
  readonly columns?: readonly Partial<Pick<Field, "name" | "unit" | "doc" | "width">>[];
  readonly aliases?: Aliases;
  readonly meta?: TableMeta;
}

export const ELEMENT_OF_TYPE: Readonly<Record<ColumnType, Pick<SchemaElement, "type" | "converted_type">>> = {
  float64: { type: "DOUBLE" },
  float32: { type: "FLOAT" },
  int64: { type: "INT64" },
  int32: { type: "INT32" },
  int16: { type: "INT32", converted_type: "INT_16" },
  int8: { type: "INT32", converted_type: "INT_8" },
  uint64: { type: "INT64", converted_type: "UINT_64" },
  uint32: { type: "INT32", converted_type: "UINT_32" },
  uint16: { type: "INT32", converted_type: "UINT_16" },
  uint8: { type: "INT32", converted_type: "UINT_8" },
  flag: { type: "BOOLEAN" },
  string: { type: "BYTE_ARRAY", converted_type: "UTF8" },
};

/** Parquet has no integers of under 32 bits. */
export const widened = (type: NumericType): NumericType => (/^u?int(8|16)$/.test(type) ? "int32" : type);
