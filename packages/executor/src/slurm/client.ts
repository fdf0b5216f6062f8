import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { codeOf, UserError } from "@skyloom/base";

const COMMAND_TIMEOUT_MS = 120_000;
const MAX_OUTPUT_BYTES = 2 ** 28;
const DEFAULT_MAX_ARRAY_SIZE = 1001;
/** A user's defaults for squeue and scancel would hide jobs. A job has no use for the registry's password. */
const WITHHELD_VARIABLES = /^(SQUEUE_|SCANCEL_|PGPASSWORD$)/;
const BUSY = /timed out|temporarily|try again|Unable to contact|MaxSubmit|GrpSubmit/i;

/** Slurm did not answer, or has no room at present. The same request may work later. */
export class SlurmBusy extends UserError {}

interface QueueEntry {
  readonly state: string;
  readonly reason: string;
}

/** Entries by `name/index`. A job that Slurm has forgotten, `MinJobAge` after its end, has none. */
export type Queue = ReadonlyMap<string, QueueEntry>;

async function call(command: string, args: readonly string[]): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !WITHHELD_VARIABLES.test(name)));
  try {
    return (await promisify(execFile)(command, args, { env, timeout: COMMAND_TIMEOUT_MS, maxBuffer: MAX_OUTPUT_BYTES }))
      .stdout;
  } catch (error) {
    if (codeOf(error) === "ENOENT") {
      throw new UserError(`Slurm's ${command} is not on the path.`, {
        hint: "Run on a login node, or leave out --executor slurm.",
      });
    }
    const { stderr = "", signal } = error as { stderr?: string; signal?: string };
    const what = `${command} failed: ${stderr.trim() || "it gave no answer."}`;
    if (signal || BUSY.test(stderr))
      throw new SlurmBusy(what, { hint: "Run the same command again when Slurm is ready." });
    throw new UserError(what, { hint: "Check the site file, and the tasks' resources." });
  }
}

/** The most elements that an array may have here; 0 if arrays are turned off. */
export async function maxArraySize(): Promise<number> {
  const config = await call("scontrol", ["show", "config"]);
  const size = Number(/^MaxArraySize *= *(\d+)/m.exec(config)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE);
  return Math.min(size, Number(/max_array_tasks=(\d+)/.exec(config)?.[1] ?? size));
}

export async function sbatch(args: readonly string[]): Promise<void> {
  await call("sbatch", args);
}

// Jobs are known by their unique names, not their ids. A name is on disk before the job is submitted, so no moment
// exists at which a killed coordinator leaves a job that the next cannot find. Nor is a forgotten name an error.

export async function squeue(names: readonly string[]): Promise<Queue> {
  const args = ["--all", "--noheader", "--array", "--states=all", "--format=%j|%K|%T|%r", `--name=${names.join(",")}`];
  const rows = (await call("squeue", args)).split("\n").map((line) => line.trim().split("|"));
  return new Map(rows.map(([name, index, state, reason]) => [`${name}/${Number(index) || 0}`, { state, reason }]));
}

export async function scancel(name: string): Promise<void> {
  await call("scancel", ["--quiet", `--name=${name}`]);
}
