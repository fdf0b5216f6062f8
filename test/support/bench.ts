import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BIN } from "./cli.ts";
import { hasCommand } from "./needs.ts";
import { scratchFolder } from "./scratch.ts";

/** Source Extractor's CPU time on the standard frame, on the machine where the Rubin and fgcm baselines were measured. */
export const BASELINE_SOURCE_EXTRACTOR_SECONDS = 0.83;

/** Ends the benchmark, saying why, unless these commands are installed. */
export function requireCommands(...names: string[]) {
  const missing = names.filter((name) => !hasCommand(name));
  if (missing.length === 0) return;
  console.log(`skipped, needs ${missing.join(" and ")}`);
  process.exit(0);
}

/** Runs a command under GNU time. CPU is user plus system, with children; memory is the largest process's peak. */
export function measure(command: string, args: string[], options = {}) {
  requireCommands("/usr/bin/time");
  const file = join(scratchFolder(), "usage");
  const timed = ["-o", file, "-f", "%U %S %e %M", command, ...args];
  const { status, stdout, stderr } = spawnSync("/usr/bin/time", timed, {
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    ...options,
  });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} exited with ${status}:\n${stderr}`);
  const [user, system, wallSeconds, peakKb] = readFileSync(file, "utf8").split(" ").map(Number);
  return { cpuSeconds: user + system, wallSeconds, peakMb: peakKb / 1024, stdout };
}

export const measureSkyloom = (args: string[], options = {}) => measure(process.execPath, [BIN, ...args], options);

/** The CPU seconds that `work` takes in this process. */
export async function cpuSecondsOf(work: () => unknown) {
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

/** Prints a Markdown table. Numbers get three significant figures. */
export function printTable(title: string, header: string[], rows: (string | number)[][]) {
  const text = (cell: string | number) => (typeof cell === "number" ? String(Number(cell.toPrecision(3))) : cell);
  console.log(`\n${title}\n`);
  for (const row of [header, header.map(() => "---"), ...rows]) console.log(`| ${row.map(text).join(" | ")} |`);
}
