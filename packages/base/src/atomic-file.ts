import { randomBytes } from "node:crypto";
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { explainFileError } from "./errors.ts";

/** Writes the whole file or leaves it as it was. Missing folders are made. */
export function writeFileAtomic(path: string, content: string | Uint8Array | Iterable<string | Uint8Array>): void {
  const chunks = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  const temporary = join(dirname(path), `.${randomBytes(8).toString("hex")}.tmp`);
  let file: number | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    file = openSync(temporary, "wx");
    for (const chunk of chunks) writeFileSync(file, chunk);
    fsyncSync(file);
    renameSync(temporary, path);
  } catch (error) {
    if (file !== undefined) rmSync(temporary, { force: true });
    throw explainFileError(error, path);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
