import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { explainFileError, UserError } from "@skyloom/base";

/** Bytes that can be read at any position. */
export interface ByteSource {
  /** The length. For a gzip stream, the most that it is allowed to expand to. */
  readonly maxBytes: number;
  /** Fills as much of `target` as there are bytes for, and gives their count. */
  readInto(target: Uint8Array, position: number): number;
  close(): void;
}

/** Work is done in pieces that stay in the processor's cache. */
export const CHUNK_BYTES = 2 ** 19;

const MAX_READ_BYTES = 2 ** 30;

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    maxBytes: bytes.length,
    readInto(target, position) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
    close() {},
  };
}

export function fileSource(path: string): ByteSource {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
  } catch (error) {
    throw explainFileError(error, path);
  }
  const stats = fstatSync(descriptor);
  if (stats.isDirectory()) {
    closeSync(descriptor);
    throw explainFileError({ code: "EISDIR" }, path);
  }
  return {
    maxBytes: stats.size,
    readInto(target, position) {
      if (descriptor === undefined) throw new UserError("the file has been closed.");
      let filled = 0;
      while (filled < target.length) {
        const wanted = Math.min(target.length - filled, MAX_READ_BYTES);
        const count = readSync(descriptor, target, filled, wanted, position + filled);
        if (count === 0) break;
        filled += count;
      }
      return filled;
    },
    close() {
      if (descriptor !== undefined) closeSync(descriptor);
      descriptor = undefined;
    },
  };
}

/** Up to `length` bytes. */
export function readAtMost(source: ByteSource, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, source.readInto(bytes, position));
}

/** The data of one HDU. Positions count from its start, and no read may leave it. */
export class DataUnit {
  readonly byteLength: number;
  readonly #source: ByteSource;
  readonly #start: number;

  constructor(source: ByteSource, start: number, byteLength: number) {
    this.#source = source;
    this.#start = start;
    this.byteLength = byteLength;
  }

  readInto(target: Uint8Array, position: number): void {
    this.#checkRange(position, target.length);
    if (this.#source.readInto(target, this.#start + position) < target.length) {
      throw new UserError("the file is truncated.", { hint: "Copy or download it again." });
    }
  }

  read(position: number, length: number): Uint8Array<ArrayBuffer> {
    this.#checkRange(position, length);
    const bytes = new Uint8Array(length);
    this.readInto(bytes, position);
    return bytes;
  }

  #checkRange(position: number, length: number): void {
    if (position >= 0 && length >= 0 && position + length <= this.byteLength) return;
    throw new UserError("the file is damaged: it points outside its own data.");
  }
}
