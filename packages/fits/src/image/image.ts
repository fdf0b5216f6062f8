import { UserError } from "@skyloom/base";
import type { ARRAY_OF_TYPE, NumericArray, NumericType } from "@skyloom/table";
import type { Header } from "../header/header.ts";

export type PixelType = Exclude<NumericType, "flag">;
export type PixelsOf<T extends PixelType> = InstanceType<(typeof ARRAY_OF_TYPE)[T]>;

/** A rectangle of pixels, counted from 0. */
export interface PixelBox {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface FitsImage<Pixels extends NumericArray = NumericArray> {
  readonly width: number;
  readonly height: number;
  /** Slowest axis first, as in NumPy. */
  readonly shape: readonly number[];
  /** Physical values, with x running fastest. */
  readonly data: Pixels;
}

export const TYPE_OF_BITPIX: ReadonlyMap<number, PixelType> = new Map([
  [8, "uint8"],
  [16, "int16"],
  [32, "int32"],
  [64, "int64"],
  [-32, "float32"],
  [-64, "float64"],
]);

const MAX_AXES = 999;

export function storedType(header: Header, key = "BITPIX"): PixelType {
  const type = TYPE_OF_BITPIX.get(header.number(key) ?? 0);
  if (type) return type;
  throw new UserError(`${key} is ${header.get(key) ?? "missing"}, but must be 8, 16, 32, 64, -32 or -64.`);
}

/** The lengths of the axes, fastest first. */
export function axesOf(header: Header, key = "NAXIS"): number[] {
  const count = header.count(key);
  if (count > MAX_AXES) throw new UserError(`${key} is ${count}, but FITS allows at most ${MAX_AXES} axes.`);
  return Array.from({ length: count }, (_, axis) => header.count(`${key}${axis + 1}`));
}

export const product = (lengths: readonly number[]): number =>
  lengths.includes(0) ? 0 : lengths.reduce((total, length) => total * length, 1);

/** Takes a run of stored values, and the index in the result of its first pixel. */
export type PixelSink = (stored: NumericArray, index: number) => void;
