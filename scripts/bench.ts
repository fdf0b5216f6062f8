// Runs the benchmarks one at a time. With arguments, it runs only those whose names contain one of them.
import { spawnSync } from "node:child_process";
import glob from "fast-glob";

const filters = process.argv.slice(2);
for (const file of (await glob("test/bench/*.bench.ts")).sort()) {
  if (filters.length > 0 && !filters.some((filter) => file.includes(filter))) continue;
  console.log(`\n## ${file}`);
  if (spawnSync(process.execPath, ["--import", "tsx", file], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}
