import { UserError } from "@skyloom/base";
import type { ColumnChunk, RowGroup, SchemaElement } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { bytesOf, type Column, convertValues, joinRows, type NumericArray, strideOf } from "../column.ts";
import type { Table } from "../table.ts";
import { CREATED_BY, DESCRIPTION_KEY, type Description, ELEMENT_OF_TYPE, MAGIC, widened } from "./layout.ts";
import { packBits, packStrings } from "./plain-encoding.ts";

/** A row group is one page for each column, and a page's size must fit in 31 bits. */
const VALUES_IN_PAGE = 2 ** 20;

const totalLength = (parts: readonly Uint8Array[]): number => parts.reduce((sum, part) => sum + part.length, 0);

function written(write: (writer: ByteWriter) => void): Uint8Array {
  const writer = new ByteWriter(64);
  write(writer);
  return new Uint8Array(writer.getBuffer());
}

function schemaElements({ name, type, width }: Column): SchemaElement[] {
  const leaf = { ...ELEMENT_OF_TYPE[type], repetition_type: "REQUIRED" } as const;
  if (width === 1) return [{ name, ...leaf }];
  return [
    { name, repetition_type: "REQUIRED", converted_type: "LIST", num_children: 1 },
    { name: "list", repetition_type: "REPEATED", num_children: 1 },
    { name: "element", ...leaf },
  ];
}

/** Levels of one bit, as a single bit-packed run with its length in front. */
function encodeLevels(levels: Uint8Array): Uint8Array[] {
  const bits = packBits(levels);
  const runHeader = written((writer) => writer.appendVarInt(bits.length * 2 + 1));
  return [bytesOf(Uint32Array.of(runHeader.length + bits.length)), runHeader, bits];
}

/** A list's repetition level is 0 where a row starts; its definition level is 0 for an empty row. */
function listLevels(lengths: readonly number[]): { count: number; parts: Uint8Array[] } {
  const count = lengths.reduce((sum, length) => sum + Math.max(1, length), 0);
  const repetition = new Uint8Array(count).fill(1);
  const definition = new Uint8Array(count).fill(1);
  let position = 0;
  for (const length of lengths) {
    repetition[position] = 0;
    if (length === 0) definition[position] = 0;
    position += Math.max(1, length);
  }
  return { count, parts: [...encodeLevels(repetition), ...encodeLevels(definition)] };
}

function plainValues(column: Column, first: number, end: number): Uint8Array {
  const { data, type, width } = column;
  const range = [first * strideOf(column), end * strideOf(column)] as const;
  if (type === "string") return packStrings((data as readonly string[]).slice(...range));
  const values = (
    width === "variable"
      ? joinRows((data as readonly NumericArray[]).slice(...range).map((row) => ({ ...column, width: 1, data: row })))
          .data
      : (data as NumericArray).subarray(...range)
  ) as NumericArray;
  return type === "flag" ? packBits(values as Uint8Array) : bytesOf(convertValues(values, widened(type)));
}

function encodePage(column: Column, first: number, end: number): { count: number; parts: Uint8Array[] } {
  const { data, width } = column;
  const lengthAt = (_: unknown, i: number) => (width === "variable" ? (data[first + i] as NumericArray).length : width);
  const levels =
    width === 1 ? { count: end - first, parts: [] } : listLevels(Array.from({ length: end - first }, lengthAt));
  const body = [...levels.parts, plainValues(column, first, end)];
  const size = totalLength(body);
  if (size >= 2 ** 31) throw new UserError(`column "${column.name}" has cells too large for Parquet.`);
  const header = written((writer) =>
    writePageHeader(writer, {
      type: "DATA_PAGE",
      uncompressed_page_size: size,
      compressed_page_size: size,
      data_page_header: {
        num_values: levels.count,
        encoding: "PLAIN",
        definition_level_encoding: "RLE",
        repetition_level_encoding: "RLE",
      },
    }),
  );
  return { count: levels.count, parts: [header, ...body] };
}

function describeChunk({ name, type, width }: Column, count: number, offset: number, size: number): ColumnChunk {
  return {
    file_offset: BigInt(offset),
    meta_data: {
      type: ELEMENT_OF_TYPE[type].type ?? "BYTE_ARRAY",
      encodings: ["PLAIN", "RLE"],
      path_in_schema: width === 1 ? [name] : [name, "list", "element"],
      codec: "UNCOMPRESSED",
      num_values: BigInt(count),
      total_uncompressed_size: BigInt(size),
      total_compressed_size: BigInt(size),
      data_page_offset: BigInt(offset),
    },
  };
}

function encodeFooter(table: Table, rowGroups: RowGroup[]): Uint8Array {
  const description: Description = {
    columns: table.columns.map(({ name, unit, doc, width }) => ({ name, unit, doc, width })),
    aliases: table.aliases,
    meta: table.meta,
  };
  const metadata = {
    version: 1,
    created_by: CREATED_BY,
    schema: [{ name: "schema", num_children: table.columns.length }, ...table.columns.flatMap(schemaElements)],
    num_rows: BigInt(table.numRows),
    row_groups: rowGroups,
    key_value_metadata: [{ key: DESCRIPTION_KEY, value: JSON.stringify(description) }],
    metadata_length: 0,
  };
  return written((writer) => writeMetadata(writer, metadata as Parameters<typeof writeMetadata>[1]));
}

/** Plain, uncompressed pages, so that a numeric column goes to the file as the bytes that it already is. */
export function parquetChunks(table: Table): Uint8Array[] {
  const chunks: Uint8Array[] = [Buffer.from(MAGIC)];
  const rowGroups: RowGroup[] = [];
  const rowsInGroup = Math.ceil(VALUES_IN_PAGE / Math.max(1, ...table.columns.map(strideOf)));
  let offset = MAGIC.length;
  for (let first = 0; first < table.numRows; first += rowsInGroup) {
    const end = Math.min(table.numRows, first + rowsInGroup);
    const groupStart = offset;
    const columns = table.columns.map((column) => {
      const { count, parts } = encodePage(column, first, end);
      const chunk = describeChunk(column, count, offset, totalLength(parts));
      chunks.push(...parts);
      offset += totalLength(parts);
      return chunk;
    });
    rowGroups.push({ columns, num_rows: BigInt(end - first), total_byte_size: BigInt(offset - groupStart) });
  }
  return mergeSmall([...chunks, encodeFooter(table, rowGroups), Buffer.from(MAGIC)]);
}

/** Saves a system call for each page of a wide, short table. */
function mergeSmall(chunks: readonly Uint8Array[]): Uint8Array[] {
  const runs: Uint8Array[][] = [[]];
  for (const chunk of chunks) {
    if (chunk.length < 2 ** 16) runs[runs.length - 1].push(chunk);
    else runs.push([chunk], []);
  }
  return runs.map((run) => (run.length === 1 ? run[0] : Buffer.concat(run))).filter((chunk) => chunk.length > 0);
}
