import { UserError } from "@skyloom/base";
import { bytesOf, type Column, type NumericArray, type NumericType, type Table } from "@skyloom/table";
import { escapeText } from "../header/ascii-text.ts";
import type { Card, HeaderValue } from "../header/header.ts";
import { type EncodedData, encodeValues } from "../image/write-image.ts";
import { OFFSET_TYPES } from "../scaling.ts";
import { flipSignBits, sizeOf } from "../source/byte-order.ts";
import { CHUNK_BYTES } from "../source/byte-source.ts";
import { TYPE_OF_CODE } from "./binary-table.ts";
import { copySwapped } from "./strided-copy.ts";
import { aliasAndMetaCards, MAX_COLUMNS } from "./table-cards.ts";

const [TRUE, FALSE] = Buffer.from("TF");
const MAX_HEAP_BYTES = 2 ** 31 - 1;

/** A column made ready for the rows. */
interface Cells {
  /** Its cards, by key without the column's number. */
  readonly cards: Readonly<Record<string, HeaderValue | undefined>>;
  /** In the machine's byte order. */
  readonly bytes: Uint8Array;
  readonly valueBytes: number;
  readonly valuesInRow: number;
}

interface Heap {
  readonly parts: Uint8Array[];
  byteLength: number;
}

function codeOf(type: NumericType): string | undefined {
  const stored = OFFSET_TYPES[type]?.stored ?? type;
  return Object.keys(TYPE_OF_CODE).find((code) => TYPE_OF_CODE[code] === stored);
}

function encodeLogicals(flags: Uint8Array): Uint8Array {
  const letters = new Uint8Array(flags.length);
  for (let i = 0; i < flags.length; i++) letters[i] = flags[i] ? TRUE : FALSE;
  return letters;
}

function textCells(texts: readonly string[], width: number): Cells {
  const escaped = texts.map(escapeText);
  const length = escaped.reduce((longest, text) => Math.max(longest, text.length), 1);
  const bytes = Buffer.alloc(length * texts.length);
  for (const [i, text] of escaped.entries()) bytes.write(text, i * length, "latin1");
  const cards = { TFORM: `${length * width}A`, TDIM: width > 1 ? `(${length},${width})` : undefined };
  return { cards, bytes, valueBytes: 1, valuesInRow: length * width };
}

function numericCells(values: NumericArray, type: NumericType, width: number): Cells {
  let bytes = bytesOf(values);
  if (type === "flag") bytes = encodeLogicals(bytes);
  if (OFFSET_TYPES[type]) {
    bytes = bytes.slice();
    flipSignBits(bytes, sizeOf(type));
  }
  const cards = { TFORM: `${width}${codeOf(type)}`, TZERO: OFFSET_TYPES[type]?.zero };
  return { cards, bytes, valueBytes: sizeOf(type), valuesInRow: width };
}

function heapCells(rows: readonly NumericArray[], type: NumericType, heap: Heap): Cells {
  const descriptors = new Int32Array(2 * rows.length);
  let longest = 0;
  for (const [row, values] of rows.entries()) {
    descriptors.set([values.length, heap.byteLength], 2 * row);
    heap.parts.push(type === "flag" ? encodeLogicals(bytesOf(values)) : encodeValues(bytesOf(values), type));
    heap.byteLength += values.byteLength;
    longest = Math.max(longest, values.length);
  }
  if (heap.byteLength > MAX_HEAP_BYTES) {
    throw new UserError("the variable-length columns hold more than 2 GiB.", { hint: "Write Parquet instead." });
  }
  const cards = { TFORM: `1P${codeOf(type)}(${longest})`, TZERO: OFFSET_TYPES[type]?.zero };
  return { cards, bytes: bytesOf(descriptors), valueBytes: 4, valuesInRow: 2 };
}

function cellsOf({ data, type, width }: Column, heap: Heap): Cells {
  if (type === "string") return textCells(data as readonly string[], width === "variable" ? 1 : width);
  if (width === "variable") return heapCells(data as readonly NumericArray[], type, heap);
  return numericCells(data as NumericArray, type, width);
}

function* rowChunks(columns: readonly Cells[], numRows: number, rowBytes: number, heap: Heap): Iterable<Uint8Array> {
  const rowsInChunk = Math.ceil(CHUNK_BYTES / rowBytes);
  for (let first = 0; first < numRows; first += rowsInChunk) {
    const rows = Math.min(rowsInChunk, numRows - first);
    const chunk = Buffer.allocUnsafeSlow(rows * rowBytes);
    let offset = 0;
    for (const { bytes, valueBytes, valuesInRow } of columns) {
      const sourceStride = valueBytes * valuesInRow;
      const strides = { rows, valuesInRow, valueBytes, sourceStride, targetStride: rowBytes };
      copySwapped(bytes.subarray(first * sourceStride), chunk.subarray(offset), strides);
      offset += sourceStride;
    }
    yield chunk;
  }
  if (heap.byteLength > 0) yield Buffer.concat(heap.parts);
}

function columnCards({ name, unit, doc }: Column, cells: Cells, index: number): Card[] {
  const values = { TTYPE: name, ...cells.cards, TUNIT: unit || undefined, TCOMM: doc || undefined };
  return Object.entries(values).flatMap(([key, value]) =>
    value === undefined ? [] : [{ key: key + (index + 1), value }],
  );
}

/** A BINTABLE extension's cards and data. */
export function encodeTable(table: Table): EncodedData {
  if (table.columns.length > MAX_COLUMNS) {
    throw new UserError(`a FITS table holds at most ${MAX_COLUMNS} columns, and this has ${table.columns.length}.`, {
      hint: "Choose fewer columns, or write Parquet.",
    });
  }
  const heap: Heap = { parts: [], byteLength: 0 };
  const columns = table.columns.map((column) => cellsOf(column, heap));
  const rowBytes = columns.reduce((sum, cells) => sum + cells.valueBytes * cells.valuesInRow, 0);
  const cards = [
    { key: "TFIELDS", value: columns.length },
    ...table.columns.flatMap((column, index) => columnCards(column, columns[index], index)),
    ...aliasAndMetaCards(table),
  ];
  const chunks = rowChunks(columns, table.numRows, rowBytes, heap);
  return { bitpix: 8, axes: [rowBytes, table.numRows], heapBytes: heap.byteLength, cards, chunks };
}
