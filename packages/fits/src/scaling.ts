import { bytesOf, type NumberArray, type NumericArray, type NumericType } from "@skyloom/table";
import { flipSignBits, sizeOf, viewAs } from "./source/byte-order.ts";

/** How stored values become physical ones: `zero + scale * stored`, or NaN where `stored` is `blank`. */
export interface Scaling {
  readonly scale: number;
  readonly zero: number;
  readonly blank?: number | bigint;
}

/** Types that FITS lacks, and stores as their twin of the other signedness with an offset. */
export const OFFSET_TYPES: Partial<Record<NumericType, { readonly stored: NumericType; readonly zero: bigint }>> = {
  int8: { stored: "uint8", zero: -128n },
  uint16: { stored: "int16", zero: 2n ** 15n },
  uint32: { stored: "int32", zero: 2n ** 31n },
  uint64: { stored: "int64", zero: 2n ** 63n },
};

export const isFloat = (type: NumericType): boolean => type === "float32" || type === "float64";

/** The type that holds the physical values with no arithmetic, if there is one. */
export function exactType(stored: NumericType, { scale, zero }: Scaling): NumericType | undefined {
  if (scale !== 1) return undefined;
  if (zero === 0) return stored;
  const types = Object.keys(OFFSET_TYPES) as NumericType[];
  return types.find((type) => OFFSET_TYPES[type]?.stored === stored && Number(OFFSET_TYPES[type].zero) === zero);
}

/** Stored values as the `exactType` of their scaling, in place. */
export function removeOffset(values: NumericArray, stored: NumericType, exact: NumericType): NumericArray {
  if (exact === stored) return values;
  flipSignBits(bytesOf(values), sizeOf(stored));
  return viewAs(bytesOf(values), exact);
}

export const isWide = (values: NumericArray): values is BigInt64Array | BigUint64Array =>
  values instanceof BigInt64Array || values instanceof BigUint64Array;

function scaleWideValues(stored: BigInt64Array | BigUint64Array, scaling: Scaling, target: NumberArray): void {
  const blank = scaling.blank === undefined ? undefined : BigInt(scaling.blank);
  // A whole offset is added before rounding to a double, or small unsigned values would be lost beside 2^63.
  const isWholeOffset = scaling.scale === 1 && Number.isInteger(scaling.zero);
  const offset = isWholeOffset ? BigInt(scaling.zero) : 0n;
  const zero = isWholeOffset ? 0 : scaling.zero;
  for (let i = 0; i < stored.length; i++) {
    target[i] = stored[i] === blank ? Number.NaN : zero + scaling.scale * Number(stored[i] + offset);
  }
}

function scaleInPlace(values: Float64Array, scale: number, zero: number, blank: number): void {
  for (let i = 0; i < values.length; i++) values[i] = values[i] === blank ? Number.NaN : zero + scale * values[i];
}

const doubles = { block: undefined as Float64Array | undefined, length: 4096 };

/** Writes the physical values of `stored` to the start of `target`. */
export function scaleValues(stored: NumericArray, scaling: Scaling, target: NumberArray): void {
  if (isWide(stored)) {
    scaleWideValues(stored, scaling, target);
  } else if (scaling.scale === 1 && scaling.zero === 0 && scaling.blank === undefined) {
    target.set(stored);
  } else {
    // Native conversions to and from doubles leave one loop that sees a single array type, and so stays fast.
    doubles.block ??= new Float64Array(doubles.length);
    for (let start = 0; start < stored.length; start += doubles.length) {
      const part = stored.subarray(start, start + doubles.length);
      const block = doubles.block.subarray(0, part.length);
      block.set(part);
      scaleInPlace(block, scaling.scale, scaling.zero, Number(scaling.blank ?? Number.NaN));
      target.set(block, start);
    }
  }
}
