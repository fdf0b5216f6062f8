import { UserError } from "@skyloom/base";
import type { NumericType } from "@skyloom/table";
import type { Header } from "../header/header.ts";
import { allocate } from "../limits.ts";
import { scaleValues } from "../scaling.ts";
import { sizeOf, viewAs } from "../source/byte-order.ts";
import { CHUNK_BYTES, type DataUnit } from "../source/byte-source.ts";
import { copySwapped } from "./strided-copy.ts";
import { columnNames } from "./table-cards.ts";

/** How each TFORM letter is stored. A complex number is two values. */
export const TYPE_OF_CODE: Readonly<Record<string, NumericType>> = {
  B: "uint8",
  I: "int16",
  J: "int32",
  K: "int64",
  E: "float32",
  D: "float64",
  L: "flag",
  X: "uint8",
  A: "uint8",
  C: "float32",
  M: "float64",
};

/** One column of a binary table, as it is stored. */
export interface StoredColumn {
  readonly name: string;
  /** The n of TFORMn. */
  readonly number: number;
  readonly code: string;
  readonly repeat: number;
  /** Whether each row holds a length and a place in the heap, rather than the values. */
  readonly inHeap: boolean;
  /** The type, count and place of what the row itself holds. */
  readonly cellType: NumericType;
  readonly cellValues: number;
  readonly offset: number;
}

export interface HeapReader {
  readonly type: NumericType;
  /** Elements in a row's array. */
  lengthAt(row: number): number;
  /** A row's array, big-endian. */
  bytesAt(row: number): Uint8Array;
}

function storedValues(code: string, elements: number): number {
  if (code === "X") return Math.ceil(elements / 8);
  return code === "C" || code === "M" ? 2 * elements : elements;
}

function layOutColumns(header: Header): StoredColumn[] {
  let offset = 0;
  const columns = columnNames(header).map((name, index): StoredColumn => {
    const form = header.string(`TFORM${index + 1}`) ?? "";
    const match = /^(\d*)([PQ]?)([BIJKEDLXACM])/.exec(form.trim().toUpperCase());
    if (!match) throw new UserError(`column "${name}" has the format "${form}", which FITS does not define.`);
    const [, digits, pointer, code] = match;
    const repeat = digits === "" ? 1 : Number(digits);
    const cellType = pointer ? TYPE_OF_CODE[pointer === "P" ? "J" : "K"] : TYPE_OF_CODE[code];
    const cellValues = pointer ? 2 * Math.min(repeat, 1) : storedValues(code, repeat);
    const column = { name, number: index + 1, code, repeat, inHeap: pointer !== "", cellType, cellValues, offset };
    offset += cellValues * sizeOf(cellType);
    return column;
  });
  if (offset !== header.count("NAXIS1")) {
    throw new UserError(`the columns take ${offset} bytes, but NAXIS1 says that a row has ${header.count("NAXIS1")}.`);
  }
  return columns.filter((column) => column.cellValues > 0);
}

/** The rows and heap of a BINTABLE extension. */
export class BinaryTable {
  readonly numRows: number;
  readonly columns: readonly StoredColumn[];
  readonly #data: DataUnit;
  readonly #rowBytes: number;
  readonly #heapStart: number;

  constructor(header: Header, data: DataUnit) {
    this.numRows = header.count("NAXIS2");
    this.columns = layOutColumns(header);
    this.#data = data;
    this.#rowBytes = header.count("NAXIS1");
    this.#heapStart = header.count("THEAP", this.#rowBytes * this.numRows);
  }

  /** What the rows hold for each of `columns`, in the machine's byte order, from one pass over the file. */
  readCells(columns: readonly StoredColumn[]): Uint8Array[] {
    const cellBytes = columns.map((column) => column.cellValues * sizeOf(column.cellType));
    const cells = cellBytes.map((bytes) => allocate(Uint8Array, bytes * this.numRows));
    if (columns.length === 0) return cells;
    const rowsInChunk = Math.min(this.numRows, Math.ceil(CHUNK_BYTES / this.#rowBytes));
    const chunk = new Uint8Array(rowsInChunk * this.#rowBytes);
    for (let first = 0; first < this.numRows; first += rowsInChunk) {
      const rows = Math.min(rowsInChunk, this.numRows - first);
      this.#data.readInto(chunk.subarray(0, rows * this.#rowBytes), first * this.#rowBytes);
      for (const [i, column] of columns.entries()) {
        copySwapped(chunk.subarray(column.offset), cells[i].subarray(first * cellBytes[i]), {
          rows,
          valuesInRow: column.cellValues,
          valueBytes: sizeOf(column.cellType),
          sourceStride: this.#rowBytes,
          targetStride: cellBytes[i],
        });
      }
    }
    return cells;
  }

  /** The stored values of a column as doubles, if there is such a column. */
  numbers(name: string): Float64Array | undefined {
    const column = this.columns.find((candidate) => candidate.name === name);
    return column && this.#asDoubles(column, this.readCells([column])[0]);
  }

  /** The arrays of a variable-length column, if there is such a column. `cells` saves reading the rows again. */
  heapReader(name: string, cells?: Uint8Array): HeapReader | undefined {
    const column = this.columns.find((candidate) => candidate.name === name);
    if (!column?.inHeap) return undefined;
    const descriptors = this.#asDoubles(column, cells ?? this.readCells([column])[0]);
    const type = TYPE_OF_CODE[column.code];
    return {
      type,
      lengthAt: (row) => descriptors[2 * row],
      bytesAt: (row) => {
        const length = storedValues(column.code, descriptors[2 * row]) * sizeOf(type);
        return length === 0 ? new Uint8Array(0) : this.#data.read(this.#heapStart + descriptors[2 * row + 1], length);
      },
    };
  }

  #asDoubles(column: StoredColumn, cells: Uint8Array): Float64Array {
    const values = new Float64Array(column.cellValues * this.numRows);
    scaleValues(viewAs(cells, column.cellType), { scale: 1, zero: 0 }, values);
    return values;
  }
}
