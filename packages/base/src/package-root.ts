import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

let root: string | undefined;

/** A path inside the installed skyloom package, such as `packagePath("pipelines", "fgcm.yaml")`. */
export function packagePath(...parts: string[]): string {
  root ??= findRoot(dirname(fileURLToPath(import.meta.url)));
  return join(root, ...parts);
}

// The code runs from `dist/` when built and from `packages/*/src/` in unit tests, so the depth varies.
function findRoot(folder: string): string {
  if (existsSync(join(folder, "repo-template"))) return folder;
  if (dirname(folder) === folder) throw new Error("skyloom's own files are missing. Install it again.");
  return findRoot(dirname(folder));
}

export function skyloomVersion(): string {
  return JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
}
