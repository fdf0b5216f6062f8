import { execFile } from "node:child_process";
import { stripVTControlCharacters } from "node:util";
import PQueue from "p-queue";

const TIMEOUT_MS = 8 * 60_000;
const MAX_OUTPUT_BYTES = 2 ** 28;

export interface Counts {
  readonly passed: number;
  readonly failed: number;
  readonly skipped: number;
}

export function addCounts(all: readonly Counts[]): Counts {
  const total = (key: keyof Counts): number => all.reduce((sum, counts) => sum + counts[key], 0);
  return { passed: total("passed"), failed: total("failed"), skipped: total("skipped") };
}

export function formatCounts({ passed, failed, skipped }: Counts): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped`;
}

/** Reads uvu's closing lines. A file that crashes, or that never runs a test, counts as a failure. */
function countsOf(output: string, exitedCleanly: boolean): Counts {
  const figure = (name: string): number => Number(new RegExp(`^ +${name}: +(\\d+)`, "m").exec(output)?.[1] ?? 0);
  const [total, passed, skipped] = ["Total", "Passed", "Skipped"].map(figure);
  const isSound = exitedCleanly && total + skipped > 0;
  return { passed, failed: Math.max(total - passed, isSound ? 0 : 1), skipped };
}

function runFile(file: string): Promise<Counts> {
  const start = performance.now();
  const options = { timeout: TIMEOUT_MS, maxBuffer: MAX_OUTPUT_BYTES };
  return new Promise((resolve) => {
    execFile(process.execPath, ["--import", "tsx", file], options, (error, stdout, stderr) => {
      const output = stripVTControlCharacters(stdout + stderr);
      const counts = countsOf(output, error === null);
      const details = counts.failed > 0 ? [output] : (output.match(/skipped, needs .*/g) ?? []);
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      console.log(
        [`${counts.failed > 0 ? "FAIL" : "ok  "} ${file} (${counts.passed} in ${seconds} s)`, ...details].join("\n  "),
      );
      resolve(counts);
    });
  });
}

/** Runs each uvu file in a process of its own. */
export async function runTestFiles(files: readonly string[], concurrency: number): Promise<Counts> {
  const queue = new PQueue({ concurrency });
  return addCounts(await queue.addAll([...files].sort().map((file) => () => runFile(file))));
}
