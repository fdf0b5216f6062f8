import { UserError } from "@skyloom/base";

const SEQUENCE_LENGTH = 10_000;
const EXACT_ZERO = -2147483646;

let sequence: Float32Array | undefined;

/** The dither values that every writer shares: Park and Miller's generator (FITS standard 4.0, appendix I). */
function ditherSequence(): Float32Array {
  const modulus = 2 ** 31 - 1;
  let seed = 1;
  sequence ??= new Float32Array(SEQUENCE_LENGTH).map(() => {
    seed = (seed * 16807) % modulus;
    return seed / modulus;
  });
  return sequence;
}

interface Quantization {
  /** ZQUANTIZ */
  readonly method: string;
  readonly scale: number;
  readonly zero: number;
  /** The integer that stands for NaN, or NaN if there is none. */
  readonly blank: number;
  /** Where in the dither sequence this tile starts. */
  readonly seed: number;
}

/** The floats that a tile's integers stand for. */
export function dequantize(integers: Int32Array, { method, scale, zero, blank, seed }: Quantization): Float64Array {
  const values = new Float64Array(integers.length);
  if (method === "NO_DITHER") {
    for (let i = 0; i < values.length; i++) values[i] = integers[i] === blank ? Number.NaN : integers[i] * scale + zero;
    return values;
  }
  if (method !== "SUBTRACTIVE_DITHER_1" && method !== "SUBTRACTIVE_DITHER_2") {
    throw new UserError(`the quantisation method "${method}" is not supported.`);
  }
  const keepsZeros = method === "SUBTRACTIVE_DITHER_2";
  const dither = ditherSequence();
  for (let i = 0, pass = seed; i < values.length; pass++) {
    const first = Math.floor(Math.fround(dither[pass % SEQUENCE_LENGTH] * 500));
    for (let k = first; k < SEQUENCE_LENGTH && i < values.length; k++, i++) {
      const integer = integers[i];
      if (integer === blank) values[i] = Number.NaN;
      else if (!keepsZeros || integer !== EXACT_ZERO) values[i] = (integer - dither[k] + 0.5) * scale + zero;
    }
  }
  return values;
}
