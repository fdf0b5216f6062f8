import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { hasCommand, needing } from "./needs.ts";

const SCRIPT = fileURLToPath(new URL("with-slurm.sh", import.meta.url));

/** Call this first in a test file. It runs the file again beside a private cluster, or skips its tests. */
export function withSlurm(test) {
  if (process.env.SLURM_TEST_FOLDER) return test;
  const isInstalled = ["slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare"].every(hasCommand);
  const canIsolate =
    isInstalled && spawnSync("unshare", ["--net", "--pid", "--fork", "--mount-proc", "true"]).status === 0;
  if (!canIsolate) return needing(test, false, "Slurm, and root to start it");
  const { status } = spawnSync(SCRIPT, [process.execPath, ...process.execArgv, process.argv[1]], { stdio: "inherit" });
  return process.exit(status ?? 1);
}

export function slurm(command: string, ...args: string[]) {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return stdout.trim();
}
