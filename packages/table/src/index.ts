export { anglesInDegrees, parseAngle } from "./angles.ts";
export {
  ARRAY_OF_TYPE,
  bytesOf,
  type Cell,
  type Column,
  type ColumnInput,
  type ColumnSpec,
  type NumberArray,
  type NumericArray,
  type NumericType,
} from "./column.ts";
export { findColumn, uniqueNames } from "./column-names.ts";
export { parseDate, parseDates } from "./dates.ts";
export { locateErrors } from "./locate-errors.ts";
export { encodeParquet, type ReadTableOptions, readParquet, readParquetSchema } from "./parquet/parquet.ts";
export { type Aliases, Schema } from "./schema.ts";
export { type ColumnInputs, Table, type TableMeta } from "./table.ts";
export { parseTextTable, readTextTable, type TextTableOptions } from "./text/read-text-table.ts";
export { csvChunks, ecsvChunks, formatCsv, jsonChunks } from "./text/write-text-table.ts";
