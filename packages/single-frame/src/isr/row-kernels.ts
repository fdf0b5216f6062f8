import { KernelModule } from "@skyloom/numeric";
import type { Exposure } from "@skyloom/survey";
import { wasmBase64 } from "../generated/isr-wasm.ts";
import type { NoiseModel } from "./noise-model.ts";

interface IsrFunctions {
  subtractLevel(row: number, width: number, level: number, ceiling: number): number;
  subtractScaled(row: number, other: number, width: number, scale: number): void;
  divideByResponse(row: number, flat: number, width: number): void;
  toVariance(row: number, flat: number, dark: number, width: number, ...terms: number[]): void;
  listAbove(row: number, thresholds: number, width: number, columns: number): number;
  listMasked(mask: number, width: number, bits: number, columns: number): number;
}

interface VarianceTerms extends NoiseModel {
  readonly darkScale: number;
  /** The flat's own variance, over its square. */
  readonly relativeVariance: number;
}

/** ISR's passes over every pixel, in SIMD. Each takes rows of one length, which is at most `maxWidth`. */
export class RowKernels {
  readonly #kernels: IsrFunctions;
  readonly #row: Float32Array;
  readonly #second: Float32Array;
  readonly #third: Float32Array;
  readonly #mask: Uint16Array;
  readonly #columns: Int32Array;

  constructor(maxWidth: number) {
    const { kernels, arrays } = new KernelModule<IsrFunctions>(wasmBase64).instantiate({
      row: [Float32Array, maxWidth],
      second: [Float32Array, maxWidth],
      third: [Float32Array, maxWidth],
      mask: [Uint16Array, maxWidth],
      columns: [Int32Array, maxWidth],
    });
    this.#kernels = kernels;
    this.#row = arrays.row;
    this.#second = arrays.second;
    this.#third = arrays.third;
    this.#mask = arrays.mask;
    this.#columns = arrays.columns;
  }

  /** Subtracts `level` if every pixel is finite and below `ceiling`. Otherwise it changes nothing, and gives false. */
  subtractLevel(row: Float32Array, level: number, ceiling: number): boolean {
    const isPlain = this.#kernels.subtractLevel(load(this.#row, row), row.length, level, ceiling) !== 0;
    if (isPlain && level !== 0) this.#copyOut(row);
    return isPlain;
  }

  subtractScaled(row: Float32Array, other: Float32Array, scale: number): void {
    this.#kernels.subtractScaled(load(this.#row, row), load(this.#second, other), row.length, scale);
    this.#copyOut(row);
  }

  /** Pixels with no positive response are left as they are. */
  divideByResponse(row: Float32Array, flat: Float32Array): void {
    this.#kernels.divideByResponse(load(this.#row, row), load(this.#second, flat), row.length);
    this.#copyOut(row);
  }

  /** The variances of a corrected row. A flat or a dark must be given for every row or for none. */
  fillVariance(
    variance: Float32Array,
    rows: { image: Float32Array; flat?: Float32Array; dark?: Float32Array },
    terms: VarianceTerms,
  ): void {
    const { darkScale, gain, floor, minimum, relativeVariance } = terms;
    const pointers = [
      load(this.#row, rows.image),
      load(this.#second, rows.flat),
      load(this.#third, rows.dark),
    ] as const;
    this.#kernels.toVariance(...pointers, variance.length, darkScale, 1 / gain, floor, minimum, relativeVariance);
    this.#copyOut(variance);
  }

  /** The columns whose pixels exceed their thresholds. The list is valid until the next call. */
  listAbove(row: Float32Array, thresholds: Float32Array): Int32Array {
    const count = this.#kernels.listAbove(
      load(this.#row, row),
      load(this.#second, thresholds),
      row.length,
      this.#columns.byteOffset,
    );
    return this.#columns.subarray(0, count);
  }

  /** The columns that have any of `bits`. The list is valid until the next call. */
  listMasked(mask: Uint16Array, bits: number): Int32Array {
    const count = this.#kernels.listMasked(load(this.#mask, mask), mask.length, bits, this.#columns.byteOffset);
    return this.#columns.subarray(0, count);
  }

  #copyOut(row: Float32Array): void {
    row.set(this.#row.subarray(0, row.length));
  }
}

/** Copies a row into a kernel's array, and gives the array's address. */
function load(array: Float32Array | Uint16Array, row: Float32Array | Uint16Array | undefined): number {
  if (row) array.set(row);
  return array.byteOffset;
}

export function rowOf(plane: Float32Array, width: number, y: number): Float32Array {
  return plane.subarray(y * width, (y + 1) * width);
}

/** The indices of the pixels that have any of `bits`. */
export function findMasked({ mask, width, height }: Exposure, bits: number): number[] {
  const kernels = new RowKernels(width);
  const indices: number[] = [];
  for (let y = 0; y < height; y++) {
    for (const x of kernels.listMasked(mask.subarray(y * width, (y + 1) * width), bits)) indices.push(y * width + x);
  }
  return indices;
}
