import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

let root: string | undefined;

/** A new folder, holding `files`, that goes when the process ends. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}) {
  if (root === undefined) {
    const made = mkdtempSync(join(tmpdir(), "skyloom-test-"));
    process.on("exit", () => rmSync(made, { recursive: true, force: true }));
    root = made;
  }
  const folder = mkdtempSync(join(root, "t"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
