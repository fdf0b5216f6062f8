import { unzipSync } from "node:zlib";
import { messageOf, UserError } from "@skyloom/base";
import type { NumberArray, NumericArray } from "@skyloom/table";
import type { Header } from "../header/header.ts";
import { type PixelType, TYPE_OF_BITPIX } from "../image/image.ts";
import { isFloat } from "../scaling.ts";
import { decodeValues, sizeOf } from "../source/byte-order.ts";
import { damagedTile } from "./bit-reader.ts";
import { decodeHcompress } from "./hcompress.ts";
import { decodePlio } from "./plio.ts";
import { decodeRice } from "./rice.ts";

/** Gives a tile's `count` values. Integers may come in any width. */
type TileDecoder = (bytes: Uint8Array, count: number) => NumericArray;

const RANGES: Partial<Record<PixelType, readonly [number, number]>> = { uint8: [0, 255], int16: [-32768, 32767] };

function inflate(bytes: Uint8Array, count: number): Uint8Array {
  try {
    return new Uint8Array(unzipSync(bytes, { maxOutputLength: count * 8 }));
  } catch (error) {
    throw damagedTile(messageOf(error));
  }
}

/** GZIP_2 stores the first byte of every value, then the second, and so on. */
function unshuffle(shuffled: Uint8Array, count: number): Uint8Array {
  const valueBytes = Math.floor(shuffled.length / count);
  const bytes = new Uint8Array(shuffled.length);
  for (let byte = 0; byte < valueBytes; byte++) {
    for (let i = 0; i < count; i++) bytes[i * valueBytes + byte] = shuffled[byte * count + i];
  }
  return bytes;
}

/** Writers differ in the width that they store, so it is taken from the length. */
function plainValues(bytes: Uint8Array, count: number, type: PixelType): NumericArray {
  const actual = TYPE_OF_BITPIX.get(((isFloat(type) ? -8 : 8) * bytes.length) / count);
  if (!actual || (actual === "int64") !== (type === "int64")) {
    throw damagedTile(`it holds ${bytes.length} bytes, not ${count * sizeOf(type)}`);
  }
  return decodeValues(bytes, actual);
}

export function gzipDecoder(type: PixelType): TileDecoder {
  return (bytes, count) => plainValues(inflate(bytes, count), count, type);
}

/** Lossy tiles can overshoot the range of their type. */
function clamped(values: Float64Array, type: PixelType): NumberArray {
  const [low, high] = RANGES[type] ?? [-(2 ** 31), 2 ** 31 - 1];
  return values.map((value) => Math.min(high, Math.max(low, value)));
}

function parameter(header: Header, name: string, fallback: number): number {
  for (let i = 1; header.has(`ZNAME${i}`); i++) {
    if (header.string(`ZNAME${i}`)?.toUpperCase() === name) return header.count(`ZVAL${i}`);
  }
  return fallback;
}

function integerDecoder(header: Header, method: string, type: PixelType): TileDecoder | undefined {
  if (method === "RICE_1" || method === "RICE_ONE") {
    const pixelBytes = parameter(header, "BYTEPIX", 4);
    const blockSize = parameter(header, "BLOCKSIZE", 32);
    return (bytes, count) => decodeRice(bytes, count, pixelBytes, blockSize);
  }
  if (method === "HCOMPRESS_1") return (bytes, count) => clamped(decodeHcompress(bytes, count), type);
  // A line list cannot hold negative values, so unsigned shorts go in without their offset.
  const offset = type === "int16" && header.number("BZERO") === 32768 ? 32768 : 0;
  if (method !== "PLIO_1") return undefined;
  return (bytes, count) => {
    const words = decodeValues(bytes.subarray(0, bytes.length & ~1), "int16") as Int16Array;
    const values = decodePlio(words, count);
    return offset === 0 ? values : values.map((value) => value - offset);
  };
}

/** The decoder that ZCMPTYPE names, for tiles that hold values of `type`. */
export function tileDecoder(header: Header, type: PixelType): TileDecoder {
  const method = header.string("ZCMPTYPE")?.toUpperCase() ?? "";
  if (method === "GZIP_1") return gzipDecoder(type);
  if (method === "GZIP_2") return (bytes, count) => plainValues(unshuffle(inflate(bytes, count), count), count, type);
  if (method === "NOCOMPRESS") return (bytes, count) => plainValues(bytes, count, type);
  const decoder = isFloat(type) || type === "int64" ? undefined : integerDecoder(header, method, type);
  if (decoder) return decoder;
  throw new UserError(`tile compression "${method}" of ${type} pixels is not supported.`, {
    hint: "Unpack the file with funpack.",
  });
}
