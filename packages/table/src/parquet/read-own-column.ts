import { parquetHeader } from "hyparquet/src/column.js";
import { ARRAY_OF_TYPE, bytesOf, type Column, convertValues, type Field, strideOf } from "../column.ts";
import { widened } from "./layout.ts";
import type { ParquetFile } from "./parquet-file.ts";
import { unpackBits, unpackStrings } from "./plain-encoding.ts";

/** One page of a column: where it lies in the file, and which values it holds. */
interface Page {
  readonly start: number;
  readonly end: number;
  readonly first: number;
  readonly count: number;
}

function pagesOf(file: ParquetFile, field: Field): Page[] {
  const index = file.schema.fields.indexOf(field);
  let first = 0;
  const pages = file.metadata.row_groups.map((group) => {
    const chunk = group.columns[index].meta_data;
    const start = Number(chunk?.data_page_offset);
    const count = Number(group.num_rows) * strideOf(field);
    first += count;
    return { start, end: start + Number(chunk?.total_compressed_size), first: first - count, count };
  });
  const isSound = first === file.numRows * strideOf(field) && first <= 8 * file.byteLength;
  if (!isSound) throw new Error("its row counts disagree");
  return pages;
}

function readStrings(file: ParquetFile, field: Field, pages: readonly Page[]): string[] {
  const texts = new Array<string>(file.numRows * strideOf(field));
  for (const { start, end, first, count } of pages) {
    const bytes = file.read(start, end);
    const reader = { view: new DataView(bytes.buffer), offset: 0 };
    parquetHeader(reader);
    const levelRuns = field.width === 1 ? 0 : 2;
    for (let run = 0; run < levelRuns; run++) reader.offset += 4 + bytes.readUInt32LE(reader.offset);
    unpackStrings(bytes.subarray(reader.offset), texts, first, count);
  }
  return texts;
}

/** A fixed-width column that skyloom wrote. Its values end each page, and go straight into the array. */
export function readOwnColumn(file: ParquetFile, field: Field): Column {
  const pages = pagesOf(file, field);
  if (field.type === "string") return { ...field, data: readStrings(file, field, pages) };
  const values = new ARRAY_OF_TYPE[widened(field.type)](file.numRows * strideOf(field));
  for (const { end, first, count } of pages) {
    const target = bytesOf(values.subarray(first, first + count));
    if (field.type === "flag") unpackBits(file.read(end - Math.ceil(count / 8), end), target);
    else file.readInto(target, end - target.length);
  }
  return { ...field, data: convertValues(values, field.type) };
}
