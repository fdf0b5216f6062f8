import { ARRAY_OF_TYPE, type NumericArray, type NumericType } from "@skyloom/table";

/** Turns FITS's big-endian values into the machine's little-endian ones, or back, in place. */
export function swapBytes(bytes: Uint8Array, valueBytes: number): void {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (valueBytes === 2) buffer.swap16();
  else if (valueBytes === 4) buffer.swap32();
  else if (valueBytes === 8) buffer.swap64();
}

export const sizeOf = (type: NumericType): number => ARRAY_OF_TYPE[type].BYTES_PER_ELEMENT;

/** Aligned bytes, seen as values of `type`. */
export function viewAs(bytes: Uint8Array, type: NumericType): NumericArray {
  return new ARRAY_OF_TYPE[type](
    bytes.buffer as ArrayBuffer,
    bytes.byteOffset,
    Math.floor(bytes.length / sizeOf(type)),
  );
}

/** Aligned big-endian bytes as values. The bytes are swapped in place. */
export function decodeValues(bytes: Uint8Array, type: NumericType): NumericArray {
  swapBytes(bytes, sizeOf(type));
  return viewAs(bytes, type);
}

/** Adds half the range to little-endian integers, which is how FITS stores those of the other signedness. */
export function flipSignBits(bytes: Uint8Array, valueBytes: number): void {
  for (let i = valueBytes - 1; i < bytes.length; i += valueBytes) bytes[i] ^= 0x80;
}
