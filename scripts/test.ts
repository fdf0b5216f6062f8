// Runs every test: each package's through turbo, which skips those that nothing has changed, then those in `test/`.
// With arguments, it runs only the files whose paths contain one of them.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import glob from "fast-glob";
import { addCounts, type Counts, formatCounts, runTestFiles } from "./test-files.ts";

const concurrency = Math.min(availableParallelism(), 8);

async function runUnitTests(): Promise<Counts> {
  const flags = ["--continue", `--concurrency=${concurrency}`, "--log-order=grouped", "--log-prefix=none"];
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" };
  const turbo = spawn(process.execPath, ["node_modules/turbo/bin/turbo", "run", "test", ...flags], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exit = once(turbo, "close");
  const totals: Counts[] = [];
  for await (const line of createInterface(turbo.stdout)) {
    const [, passed, failed, skipped] = /^total of \S+ = (\d+) passed, (\d+) failed, (\d+) skipped/.exec(line) ?? [];
    if (passed) totals.push({ passed: Number(passed), failed: Number(failed), skipped: Number(skipped) });
    else if (!/^(> |cache (miss|hit|bypass)|$)/.test(line)) console.log(line);
  }
  const [status] = await exit;
  const counts = addCounts(totals);
  return { ...counts, failed: Math.max(counts.failed, status === 0 ? 0 : 1) };
}

async function runAll(filters: readonly string[]): Promise<Counts> {
  const endToEnd = await glob("test/**/*.test.ts", { ignore: ["**/fixtures"] });
  if (filters.length === 0) return addCounts([await runUnitTests(), await runTestFiles(endToEnd, concurrency)]);
  const files = [...(await glob("packages/*/test/**/*.test.ts")), ...endToEnd];
  return runTestFiles(
    files.filter((file) => filters.some((filter) => file.includes(filter))),
    concurrency,
  );
}

if (process.env.SKYLOOM_TEST_DATA) process.env.SKYLOOM_TEST_DATA = resolve(process.env.SKYLOOM_TEST_DATA);
const counts = await runAll(process.argv.slice(2));
const skipsFail = process.env.SKYLOOM_TEST_NO_SKIPS !== undefined && counts.skipped > 0;
if (skipsFail) console.log("SKYLOOM_TEST_NO_SKIPS is set, so a skipped test fails the run.");
console.log(formatCounts(counts));
process.exitCode = counts.failed > 0 || counts.passed === 0 || skipsFail ? 1 : 0;
