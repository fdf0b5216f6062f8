import {
  closeSync,
  constants,
  copyFileSync,
  fstatSync,
  linkSync,
  lstatSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { codeOf, explainFileError, sha256, UserError } from "@skyloom/base";
import type { Datastore, StoredFile } from "./datastore.ts";
import { checksumFile, holdsContent, inFolder, temporaryName } from "./files.ts";
import { flush } from "./flush.ts";
import { type FileIdentity, isOwned, locationOf } from "./location.ts";
import type { WriteBatch } from "./write-batch.ts";

export const TRANSFERS = ["copy", "move", "link", "direct"] as const;

/** `link` makes a hard link, or a symbolic one across file systems. `direct` leaves the file where it is. */
export type Transfer = (typeof TRANSFERS)[number];

/** Up to this size a file is read once, for both its checksum and its copy. */
const SMALL_FILE_BYTES = 2 ** 20;
const CANNOT_LINK = ["EXDEV", "EPERM", "EMLINK", "ENOTSUP", "ENOSYS"];

/** A file's location as the registry would record it if the file stayed where it is. */
export function locationInPlace(datastore: Datastore, path: string): string {
  const real = realpathSync.native(path);
  const inside = relative(realpathSync.native(datastore.root), real);
  return inside.startsWith(`..${sep}`) || isAbsolute(inside) ? real : inside.split(sep).join("/");
}

/** Brings a file into the store. A move leaves the source, which may go only after the registry's commit. */
export async function transferFile(
  batch: WriteBatch,
  identity: FileIdentity,
  source: string,
  transfer: Transfer,
): Promise<StoredFile> {
  const bytes = readIfSmall(source);
  if (transfer === "copy" && bytes) return batch.writeContent(identity, bytes);
  const checksum = bytes ? { sha256: sha256(bytes), size: bytes.length } : checksumFile(source);
  const inPlace = locationInPlace(batch, source);
  if (transfer !== "copy" && isOwned(inPlace)) {
    throw new UserError("this file already belongs to the repo.", { where: source, hint: "Ingest it by copy." });
  }
  if (transfer === "direct") return { location: inPlace, ...checksum };
  const location = locationOf(identity, checksum.sha256);
  const target = batch.pathOf(location);
  if (!holdsContent(target, checksum)) replaceWith(source, target, transfer);
  batch.flushLater(location);
  return { location, ...checksum };
}

function replaceWith(source: string, target: string, transfer: Transfer): void {
  const temporary = `${dirname(target)}/${temporaryName()}`;
  try {
    inFolder(dirname(target), () => place(source, temporary, transfer));
    renameSync(temporary, target);
  } catch (error) {
    throw explainFileError(error, target);
  } finally {
    // A rename does nothing if both names are links to one file.
    rmSync(temporary, { force: true });
  }
}

function readIfSmall(source: string): Uint8Array | undefined {
  let file: number | undefined;
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    file = openSync(source, constants.O_RDONLY | constants.O_NONBLOCK);
    const status = fstatSync(file);
    if (!status.isFile()) throw new UserError("this is not an ordinary file.", { where: source });
    if (status.size > SMALL_FILE_BYTES) return undefined;
    const bytes = Buffer.allocUnsafe(status.size);
    return readSync(file, bytes) === status.size ? bytes : undefined;
  } catch (error) {
    throw explainFileError(error, source);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function place(source: string, target: string, transfer: Transfer): void {
  // Moving a symbolic link must not tie the store to the file behind it, which stays with its owner.
  const mayShare = transfer === "link" || (transfer === "move" && !lstatSync(source).isSymbolicLink());
  if (mayShare && tryHardLink(realpathSync.native(source), target)) return;
  if (transfer === "link") symlinkSync(realpathSync.native(source), target);
  else {
    copyFileSync(source, target, constants.COPYFILE_FICLONE);
    flush(target);
  }
}

function tryHardLink(source: string, target: string): boolean {
  try {
    linkSync(source, target);
    return true;
  } catch (error) {
    if (CANNOT_LINK.includes(codeOf(error) ?? "")) return false;
    throw error;
  }
}
