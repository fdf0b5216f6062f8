import { UserError } from "@skyloom/base";
import { type Column, type ColumnSpec, type NumericArray, type NumericType, Schema, Table } from "@skyloom/table";
import { repairEncoding, unescapeText } from "../header/ascii-text.ts";
import type { Header } from "../header/header.ts";
import { maxExpandedBytes } from "../limits.ts";
import { exactType, isFloat, isWide, removeOffset, type Scaling, scaleValues } from "../scaling.ts";
import { decodeValues, sizeOf, viewAs } from "../source/byte-order.ts";
import type { DataUnit } from "../source/byte-source.ts";
import { BinaryTable, type HeapReader, type StoredColumn } from "./binary-table.ts";
import { aliasesOf, columnScaling, metaOf, unitAndDoc } from "./table-cards.ts";

const TRUE = "T".charCodeAt(0);

/** A column of the result: a stored column, or one named bit of it. */
interface Wanted {
  readonly name: string;
  readonly stored: StoredColumn;
  readonly bit?: number;
}

export function decodeText(bytes: Buffer, start: number, length: number): string {
  let end = start;
  while (end < start + length && bytes[end] !== 0) end++;
  while (end > start && bytes[end - 1] === 32) end--;
  return unescapeText(repairEncoding(bytes.toString("latin1", start, end)));
}

/** A cell that repeats the one before, as a band's name does, shares its string. */
function decodeTexts(bytes: Buffer, length: number): string[] {
  const texts = new Array<string>(bytes.length / length);
  for (let i = 0, start = 0; i < texts.length; i++, start += length) {
    let same = 0;
    while (i > 0 && same < length && bytes[start + same] === bytes[start + same - length]) same++;
    texts[i] = same === length ? texts[i - 1] : decodeText(bytes, start, length);
  }
  return texts;
}

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** Bits `first` to `first + count` of each row. The first bit is the highest of the first byte. */
function unpackBits(bytes: Uint8Array, rowBytes: number, first: number, count: number): Uint8Array {
  const rows = rowBytes === 0 ? 0 : bytes.length / rowBytes;
  const flags = new Uint8Array(rows * count);
  for (let row = 0, i = 0; row < rows; row++) {
    for (let bit = first; bit < first + count; bit++)
      flags[i++] = (bytes[row * rowBytes + (bit >> 3)] >> (7 - (bit & 7))) & 1;
  }
  return flags;
}

function decodeLogicals(bytes: Uint8Array): Uint8Array {
  for (let i = 0; i < bytes.length; i++) bytes[i] = bytes[i] === TRUE ? 1 : 0;
  return bytes;
}

/** TNULL, if the column uses it and can turn into doubles, where null is NaN, with no id losing digits. */
function usedNull(values: NumericArray, value: unknown): number | bigint | undefined {
  if (typeof value !== "bigint" && !Number.isInteger(value)) return undefined;
  if (!isWide(values)) return values.includes(Number(value)) ? Number(value) : undefined;
  const blank = BigInt(value as number);
  const fits = () => (values as BigInt64Array).every((id) => id === blank || Number.isSafeInteger(Number(id)));
  return values.includes(blank) && fits() ? blank : undefined;
}

function physicalValues(values: NumericArray, stored: NumericType, scaling: Scaling): NumericArray {
  const exact = scaling.blank === undefined ? exactType(stored, scaling) : undefined;
  if (exact) return removeOffset(values, stored, exact);
  const doubles = new Float64Array(values.length);
  scaleValues(values, scaling, doubles);
  return doubles;
}

function fixedColumn(header: Header, column: StoredColumn, cells: Uint8Array): ColumnSpec {
  const { code, number, repeat, cellType, cellValues } = column;
  if (code === "X") return { data: unpackBits(cells, cellValues, 0, repeat), type: "flag", width: repeat };
  if (code === "L") return { data: decodeLogicals(cells), type: "flag", width: repeat };
  if (code === "A") {
    const firstAxis = Number(/\d+/.exec(header.string(`TDIM${number}`) ?? "")?.[0]);
    const length = repeat % firstAxis === 0 ? firstAxis : repeat;
    return { data: decodeTexts(asBuffer(cells), length), type: "string", width: repeat / length };
  }
  const values = viewAs(cells, cellType);
  const blank = isFloat(cellType) ? undefined : usedNull(values, header.get(`TNULL${number}`));
  return { data: physicalValues(values, cellType, { ...columnScaling(header, number), blank }), width: cellValues };
}

function heapColumn(header: Header, { code, number }: StoredColumn, heap: HeapReader, numRows: number): ColumnSpec {
  const mapRows = <T>(decode: (bytes: Uint8Array, row: number) => T): T[] =>
    Array.from({ length: numRows }, (_, row) => decode(heap.bytesAt(row), row));
  if (code === "A") return { data: mapRows((bytes) => decodeText(asBuffer(bytes), 0, bytes.length)), type: "string" };
  if (code === "L") return { data: mapRows(decodeLogicals), type: "flag", width: "variable" };
  if (code === "X") {
    const data = mapRows((bytes, row) => unpackBits(bytes, bytes.length, 0, heap.lengthAt(row)));
    return { data, type: "flag", width: "variable" };
  }
  const scaling = columnScaling(header, number);
  const data = mapRows((bytes) => physicalValues(decodeValues(bytes, heap.type), heap.type, scaling));
  return { data, type: exactType(heap.type, scaling) ?? "float64", width: "variable" };
}

/** Rows may share their arrays, so a small heap can stand for a great many values. */
function checkHeapSize(name: string, heap: HeapReader, numRows: number, data: DataUnit): void {
  let bytes = 0;
  for (let row = 0; row < numRows; row++) bytes += Math.abs(heap.lengthAt(row)) * sizeOf(heap.type);
  if (bytes > Math.max(8 * data.byteLength, maxExpandedBytes(0))) {
    throw new UserError(`column "${name}" claims far more values than the file holds.`);
  }
}

/** Rubin packs its flags into one column of bits, and names them in TFLAGn. */
function listColumns(header: Header, table: BinaryTable): Wanted[] {
  const flagColumn = header.number("FLAGCOL") ?? table.columns.find((column) => column.code === "X")?.number;
  return table.columns.flatMap((stored): Wanted[] => {
    const holdsFlags = stored.number === flagColumn && stored.code === "X" && !stored.inHeap && header.has("TFLAG1");
    if (!holdsFlags) return [{ name: stored.name, stored }];
    const bits = Array.from({ length: Math.min(stored.repeat, header.cards.length) }, (_, bit) => bit);
    return bits.flatMap((bit) => {
      const name = header.string(`TFLAG${bit + 1}`);
      return name ? [{ name, stored, bit }] : [];
    });
  });
}

function choose(all: readonly Wanted[], names: readonly string[], header: Header): Wanted[] {
  const fields = all.map(({ name }) => ({ name, type: "string", unit: "", doc: "", width: 1 }) as const);
  const schema = new Schema(fields, aliasesOf(header));
  const chosen = new Set(names.map((name) => schema.find(name).name));
  return [...chosen].flatMap((name) => all.filter((wanted) => wanted.name === name));
}

export function readBinaryTable(header: Header, data: DataUnit, names?: readonly string[]): Table {
  const table = new BinaryTable(header, data);
  const all = listColumns(header, table);
  const wanted = names ? choose(all, names, header) : all;
  const toRead = [...new Set(wanted.map(({ stored }) => stored))];
  const allCells = table.readCells(toRead);
  const columns = wanted.map(({ name, stored, bit }) => {
    const cells = allCells[toRead.indexOf(stored)];
    if (bit !== undefined) {
      const doc = header.string(`TFDOC${bit + 1}`) ?? "";
      return { name, doc, type: "flag", data: unpackBits(cells, stored.cellValues, bit, 1) };
    }
    const heap = table.heapReader(name, cells);
    if (heap) checkHeapSize(name, heap, table.numRows, data);
    const spec = heap ? heapColumn(header, stored, heap, table.numRows) : fixedColumn(header, stored, cells);
    return { name, ...unitAndDoc(header, stored.number), ...spec };
  });
  return new Table(columns as Column[], { aliases: aliasesOf(header), meta: metaOf(header) });
}
