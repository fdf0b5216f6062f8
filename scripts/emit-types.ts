import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join, posix } from "node:path";
import glob from "fast-glob";

/** Writes `dist/types/`, with the imports between packages made relative so that they resolve once installed. */
export function emitTypes(root: string): void {
  const args = ["node_modules/typescript/bin/tsc", "-p", "scripts/tsconfig.types.json"];
  if (spawnSync(process.execPath, args, { cwd: root, stdio: ["ignore", 2, 2] }).status !== 0) {
    throw new Error("The type declarations do not compile.");
  }
  const folder = join(root, "dist", "types");
  for (const file of glob.sync("**/*.d.ts", { cwd: folder })) {
    const toTop = posix.relative(posix.dirname(file), ".");
    const text = readFileSync(join(folder, file), "utf8")
      .replace(/"@skyloom\/([\w-]+)"/g, `"${toTop}/$1/src/index.js"`)
      .replace(/(from |import ?\(?|module )"(\.[^"]*)\.ts"/g, '$1"$2.js"');
    writeFileSync(join(folder, file), text);
  }
}
