import {
  constants,
  copyFileSync,
  linkSync,
  lstatSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { codeOf, explainFileError, sha256, UserError } from "@skyloom/base";
import type { Datastore, StoredFile } from "./datastore.ts";
import { type Checksum, checksumFile, flush, inFolder, temporaryName } from "./files.ts";
import { type FileIdentity, isOwned, locationOf } from "./location.ts";

export const TRANSFERS = ["copy", "move", "link", "direct"] as const;

/** `link` makes a hard link, or a symbolic one across file systems. `direct` leaves the file where it is. */
export type Transfer = (typeof TRANSFERS)[number];

/** Up to this size a file is read once, for both its checksum and its copy. */
const SMALL_FILE_BYTES = 2 ** 20;
const CANNOT_LINK = ["EXDEV", "EPERM", "EMLINK", "ENOTSUP", "ENOSYS"];

/** A file's location as the registry would record it if the file stayed where it is. */
export function locationInPlace(datastore: Datastore, path: string): string {
  const real = realpathSync(path);
  const inside = relative(realpathSync(datastore.root), real);
  return inside.startsWith(`..${sep}`) || isAbsolute(inside) ? real : inside.split(sep).join("/");
}

/** Brings a file into the store. A move leaves the source, which may go only after the registry's commit. */
export async function transferFile(
  datastore: Datastore,
  identity: FileIdentity,
  source: string,
  transfer: Transfer,
): Promise<StoredFile> {
  const { checksum, bytes } = readSource(source);
  if (transfer !== "copy" && isOwned(locationInPlace(datastore, source))) {
    throw new UserError("this file already belongs to the repo.", { where: source, hint: "Ingest it by copy." });
  }
  if (transfer === "direct") return { location: locationInPlace(datastore, source), ...checksum };
  const file = { location: locationOf(identity, checksum.sha256), ...checksum };
  const target = datastore.pathOf(file.location);
  if (holdsContent(target, checksum)) return file;
  if (transfer === "copy" && bytes) return datastore.writeContent(identity, bytes);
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
  return file;
}

function readSource(source: string): { checksum: Checksum; bytes?: Uint8Array } {
  try {
    const status = statSync(source);
    if (!status.isFile()) throw new UserError("this is not an ordinary file.", { where: source });
    if (status.size > SMALL_FILE_BYTES) return { checksum: checksumFile(source) };
    const bytes = readFileSync(source);
    return { checksum: { sha256: sha256(bytes), size: bytes.length }, bytes };
  } catch (error) {
    throw explainFileError(error, source);
  }
}

/** Whether `path` is a file of its own, not a symbolic link, with exactly this content. */
export function holdsContent(path: string, checksum: Checksum): boolean {
  const status = lstatSync(path, { throwIfNoEntry: false });
  return status?.isFile() === true && status.size === checksum.size && checksumFile(path).sha256 === checksum.sha256;
}

function place(source: string, target: string, transfer: Transfer): void {
  // Moving a symbolic link must not tie the store to the file behind it, which stays with its owner.
  const mayShare = transfer === "link" || (transfer === "move" && !lstatSync(source).isSymbolicLink());
  if (!mayShare || !tryHardLink(realpathSync(source), target)) {
    if (transfer === "link") symlinkSync(realpathSync(source), target);
    else copyFileSync(source, target, constants.COPYFILE_FICLONE);
  }
  flush(target);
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
