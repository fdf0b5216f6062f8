import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { UserError } from "@skyloom/base";
import { type Compressors, parquetRead } from "hyparquet";
import { decompressLz4, decompressLz4Raw, decompressZstd } from "hyparquet-compressors";
import {
  ARRAY_OF_TYPE,
  type Column,
  convertValues,
  type Field,
  isWideInteger,
  joinRows,
  type NumericType,
} from "../column.ts";
import type { ParquetFile } from "./parquet-file.ts";

type Values = ArrayLike<number | bigint | boolean>;

/** Compressed and dictionary-coded pages can stand for any number of rows. */
const MAX_ROWS = 2 ** 28;

const COMPRESSORS: Compressors = {
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: Math.max(1, length) }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: Math.max(1, length) }),
  ZSTD: (input) => decompressZstd(input),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
};

const isNull = (value: unknown): boolean => value === null || value === undefined;
const hasNull = (values: ArrayLike<unknown>): boolean => Array.isArray(values) && values.some(isNull);

function asText(value: unknown): string {
  if (isNull(value)) return "";
  if (value instanceof Date) return value.toISOString();
  if (typeof value !== "object") return String(value);
  return JSON.stringify(value, (_, item) => (typeof item === "bigint" ? String(item) : item));
}

/** A null is NaN, so integers with nulls become doubles; or text, if a double would lose their digits. */
function typeWithNulls(type: NumericType, pieces: readonly Values[]): NumericType | "string" {
  if (type.startsWith("float") || !pieces.some(hasNull)) return type;
  const isExact = (piece: Values) => Array.from(piece).every((value) => Number.isSafeInteger(Number(value ?? 0)));
  return !isWideInteger(type) || pieces.every(isExact) ? "float64" : "string";
}

function assemble(field: Field, pages: readonly ArrayLike<unknown>[], isOwn: boolean): Column {
  const cells = () => pages.flatMap((page) => Array.from(page));
  const asTextColumn = (): Column => ({ ...field, type: "string", width: 1, data: cells().map(asText) });
  if (field.type === "string") return asTextColumn();
  const pieces = (field.width === 1 ? pages : cells().map((row) => row ?? [])) as readonly Values[];
  const type = typeWithNulls(field.type, pieces);
  if (type === "string") return asTextColumn();
  const arrays = pieces.map((piece) => convertValues(piece, type));
  const width = field.width === 1 ? 1 : (arrays[0]?.length ?? 0);
  const isRagged = field.width !== 1 && (isOwn || width === 0 || arrays.some((row) => row.length !== width));
  if (isRagged) return { ...field, type, data: arrays };
  return joinRows([new ARRAY_OF_TYPE[type](0), ...arrays].map((data) => ({ ...field, type, width, data })));
}

/** DuckDB's version 2 files give these a 33-bit first value, which the decoder would silently cut short. */
function refuseLargeUnsignedDeltas(file: ParquetFile, { name, type }: Field): void {
  const chunks = file.metadata.row_groups.flatMap((group) => group.columns.flatMap((chunk) => chunk.meta_data ?? []));
  const isAtRisk = chunks.some(({ path_in_schema, encodings, statistics }) => {
    const isSmall = Number(statistics?.max_value ?? -1) >>> 0 < 2 ** 30;
    return path_in_schema[0] === name && encodings.includes("DELTA_BINARY_PACKED") && !isSmall;
  });
  if (type !== "uint32" || !isAtRisk) return;
  throw new UserError(`column "${name}" holds large unsigned 32-bit integers as deltas, which is not supported.`, {
    hint: "Write it as 64-bit integers, or write Parquet version 1.",
  });
}

/** A column from any writer, in any encoding and codec. */
export async function readAnyColumn(file: ParquetFile, field: Field): Promise<Column> {
  if (file.numRows > MAX_ROWS) throw new Error(`it claims ${file.numRows} rows, and the limit is ${MAX_ROWS}`);
  refuseLargeUnsignedDeltas(file, field);
  const pages: { rowStart: number; columnData: ArrayLike<unknown> }[] = [];
  await parquetRead({
    file: { byteLength: file.byteLength, slice: (start, end = file.byteLength) => file.read(start, end).buffer },
    metadata: file.metadata,
    columns: [field.name],
    compressors: COMPRESSORS,
    onChunk: (page) => pages.push(page),
  });
  const ordered = pages.sort((a, b) => a.rowStart - b.rowStart).map((page) => page.columnData);
  if (ordered.reduce((sum, page) => sum + page.length, 0) !== file.numRows) throw new Error("its row counts disagree");
  return assemble(field, ordered, file.isOwn);
}
