import { packagePath, UserError } from "@skyloom/base";
import type { ExecutorFactory, PoolOptions, RunEvent } from "@skyloom/executor";

export interface ExecutorOptions extends PoolOptions {
  /** Where quanta run: on this machine, by default, or as Slurm jobs. */
  readonly executor?: "local" | "slurm";
  /** For Slurm, the site file. By default, the repo's `slurm.yaml`. */
  readonly site?: string;
  readonly onEvent?: (event: RunEvent) => void;
}

export async function chooseExecutor(repoRoot: string, options: ExecutorOptions): Promise<ExecutorFactory> {
  const { LocalExecutor, readSite, SlurmExecutor } = await import("@skyloom/executor");
  if (options.executor !== "slurm") {
    if (options.site !== undefined) throw new UserError("a site file is for Slurm.", { hint: "Add --executor slurm." });
    return (setup, listener) => new LocalExecutor(setup, listener, options);
  }
  if (options.memoryMb !== undefined) {
    throw new UserError("--memory-mb is for a run on this machine.", {
      hint: "For Slurm, set memoryMb in the site file.",
    });
  }
  const fromFile = await readSite(repoRoot, options.site);
  const site = { ...fromFile, maxJobs: options.jobs ?? fromFile.maxJobs };
  const warn = (message: string): void => options.onEvent?.({ kind: "warning", message });
  return (setup, listener) =>
    SlurmExecutor.start(setup, listener, { site, warn, jobPath: packagePath("dist", "job.js") });
}
