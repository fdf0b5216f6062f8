import { createHash, randomBytes } from "node:crypto";
import { closeSync, lstatSync, mkdirSync, openSync, readSync } from "node:fs";
import { codeOf } from "@skyloom/base";

const CHUNK_BYTES = 2 ** 20;
const MAX_ATTEMPTS = 4;

export interface Checksum {
  readonly sha256: string;
  readonly size: number;
}

let chunkBuffer: Buffer | undefined;
let temporaryPrefix: string | undefined;
let temporaryCount = 0;

/** A name that no other thread, process or host is using. */
export function temporaryName(): string {
  temporaryPrefix ??= randomBytes(8).toString("hex");
  return `.${temporaryPrefix}-${temporaryCount++}.tmp`;
}

/** Runs `create`, making `folder` if that proves to be needed. Another process may prune an empty folder meanwhile. */
export function inFolder<Result>(folder: string, create: () => Result): Result {
  for (let attempt = 1; ; attempt++) {
    try {
      if (attempt > 1) mkdirSync(folder, { recursive: true });
      return create();
    } catch (error) {
      if (codeOf(error) !== "ENOENT" || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}

/** A file's content, piece by piece. Every piece is in the same buffer, so each must be used before the next. */
export function* fileChunks(path: string): Generator<Uint8Array> {
  chunkBuffer ??= Buffer.allocUnsafe(CHUNK_BYTES);
  const file = openSync(path, "r");
  try {
    for (let count = readSync(file, chunkBuffer); count > 0; count = readSync(file, chunkBuffer)) {
      yield chunkBuffer.subarray(0, count);
    }
  } finally {
    closeSync(file);
  }
}

export function checksumFile(path: string): Checksum {
  const hash = createHash("sha256");
  let size = 0;
  for (const chunk of fileChunks(path)) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { sha256: hash.digest("hex"), size };
}

/** Whether `path` is a file of its own, not a symbolic link, with exactly this content. */
export function holdsContent(path: string, checksum: Checksum): boolean {
  const status = lstatSync(path, { throwIfNoEntry: false });
  return status?.isFile() === true && status.size === checksum.size && checksumFile(path).sha256 === checksum.sha256;
}
