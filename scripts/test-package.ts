// Runs the unit tests of the package in the working folder. Turbo calls it, and `test.ts` adds up the totals.
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import glob from "fast-glob";
import { formatCounts, runTestFiles } from "./test-files.ts";

const root = fileURLToPath(new URL("..", import.meta.url));
const folder = relative(root, process.cwd());
const files = (await glob("test/**/*.test.ts")).map((file) => join(folder, file));
process.chdir(root);
const counts = await runTestFiles(files, 1);
console.log(`total of ${folder} = ${formatCounts(counts)}`);
process.exitCode = counts.failed > 0 ? 1 : 0;
