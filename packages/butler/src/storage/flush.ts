import { closeSync, fsyncSync, openSync, statfsSync } from "node:fs";
import { codeOf } from "@skyloom/base";

/** From about this many files, one flush of their whole file system costs less than a flush of each. */
const MANY_FILES = 200;

/** Linux's codes for file systems whose `syncfs` is known to reach the disk: ext4, XFS, Btrfs, overlay and NFS. */
const SYNCED_WHOLE = [0xef53, 0x58465342, 0x9123683e, 0x794c7630, 0x6969];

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

/** Flushes files or folders that are all on the file system of `folder`. */
export function flushAll(folder: string, paths: readonly string[]): void {
  if (paths.length >= MANY_FILES && flushFileSystem(folder)) return;
  for (const path of paths) flush(path);
}

/** Node has no `syncfs` of its own. */
function flushFileSystem(folder: string): boolean {
  if (process.platform !== "linux" || !SYNCED_WHOLE.includes(statfsSync(folder).type)) return false;
  return (
    process.getBuiltinModule("node:child_process").spawnSync("sync", ["-f", folder], { stdio: "ignore" }).status === 0
  );
}
