import { UserError } from "@skyloom/base";
import { ARRAY_OF_TYPE, bytesOf, type NumericArray, type NumericType } from "@skyloom/table";
import type { Card } from "../header/header.ts";
import { OFFSET_TYPES } from "../scaling.ts";
import { flipSignBits, sizeOf, swapBytes } from "../source/byte-order.ts";
import { CHUNK_BYTES } from "../source/byte-source.ts";
import { product, TYPE_OF_BITPIX } from "./image.ts";

export interface ImageToWrite {
  readonly width: number;
  readonly height: number;
  /** For more than two axes: slowest first. */
  readonly shape?: readonly number[];
  readonly data: NumericArray;
}

/** What an HDU's writer gives: the cards that describe its data, and the data. */
export interface EncodedData {
  readonly bitpix: number;
  /** Fastest first. */
  readonly axes: readonly number[];
  readonly heapBytes: number;
  readonly cards: readonly Card[];
  readonly chunks: Iterable<Uint8Array>;
}

/** A copy of values as FITS stores them. */
export function encodeValues(bytes: Uint8Array, type: NumericType): Uint8Array {
  const copy = Buffer.allocUnsafeSlow(bytes.length);
  copy.set(bytes);
  if (OFFSET_TYPES[type]) flipSignBits(copy, sizeOf(type));
  swapBytes(copy, sizeOf(type));
  return copy;
}

function* pixelChunks(bytes: Uint8Array, type: NumericType): Iterable<Uint8Array> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    yield encodeValues(bytes.subarray(start, start + CHUNK_BYTES), type);
  }
}

export function encodeImage({ width, height, shape = [height, width], data }: ImageToWrite): EncodedData {
  const axes = shape.toReversed();
  if (product(axes) !== data.length) {
    throw new UserError(`an image of ${axes.join(" x ")} pixels cannot hold ${data.length} values.`);
  }
  const type = (Object.keys(ARRAY_OF_TYPE) as NumericType[]).find((name) => data instanceof ARRAY_OF_TYPE[name]);
  const offset = type && OFFSET_TYPES[type];
  const bitpix = [...TYPE_OF_BITPIX].find(([, stored]) => stored === (offset?.stored ?? type))?.[0];
  if (!type || !bitpix) throw new UserError("an image's pixels must be a typed array, such as a Float32Array.");
  const cards: Card[] = [];
  if (offset) cards.push({ key: "BSCALE", value: 1 }, { key: "BZERO", value: offset.zero });
  return { bitpix, axes, heapBytes: 0, cards, chunks: pixelChunks(bytesOf(data), type) };
}
