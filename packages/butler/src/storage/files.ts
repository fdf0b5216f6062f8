import { createHash, randomBytes } from "node:crypto";
import { closeSync, fsyncSync, mkdirSync, openSync, readSync } from "node:fs";
import { codeOf } from "@skyloom/base";

const CHUNK_BYTES = 2 ** 20;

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

/** Runs `create`, which makes something in `folder`, making the folder first if that proves to be needed. */
export function inFolder<Result>(folder: string, create: () => Result): Result {
  try {
    return create();
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    mkdirSync(folder, { recursive: true });
    return create();
  }
}

export function checksumFile(path: string): Checksum {
  chunkBuffer ??= Buffer.allocUnsafe(CHUNK_BYTES);
  const hash = createHash("sha256");
  const file = openSync(path, "r");
  try {
    let size = 0;
    for (let count = readSync(file, chunkBuffer); count > 0; count = readSync(file, chunkBuffer)) {
      hash.update(chunkBuffer.subarray(0, count));
      size += count;
    }
    return { sha256: hash.digest("hex"), size };
  } finally {
    closeSync(file);
  }
}

/** Forces a file's content, or a folder's list of names, to the disk. */
export function flush(path: string): void {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    fsyncSync(file);
  } catch (error) {
    // Some file systems cannot flush a folder, and have no need to.
    if (!["EINVAL", "EISDIR", "EPERM", "ENOTSUP"].includes(codeOf(error) ?? "")) throw error;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
