import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { basename, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { canonicalText, isProcessAlive, sha256, writeFileAtomic } from "@skyloom/base";
import type { Chain, WorkerSetup, WorkUnit } from "../executor.ts";

/** A coordinator on another host counts as gone once it has not touched its folders for this long. */
const LEASE_MS = 180_000;
const LOG_TAIL_LENGTH = 600;

interface Manifest {
  readonly host: string;
  readonly pid: number;
  /** For each job, the slots of its units. */
  readonly slots: readonly (readonly string[])[];
}

/** Names a unit across runs, even before its inputs, and so its key, are known. */
export function slotOf({ task, dataId }: WorkUnit): string {
  return sha256(task.digest + canonicalText(dataId)).slice(0, 20);
}

/** Paths reach the script only as its arguments: the folder, Node.js, and the job's main module. */
function jobScript(shellSetup: string): string {
  return `#!/bin/bash
skyloom_folder="$1" skyloom_node="$2" skyloom_main="$3" skyloom_index="\${SLURM_ARRAY_TASK_ID:-0}"
exec >>"$skyloom_folder/$skyloom_index.log" 2>&1
${shellSetup}
exec "$skyloom_node" "$skyloom_main" "$skyloom_folder" "$skyloom_index"
`;
}

/** The files of one array of jobs, in `slurm/NAME/` of the repo. `NAME` is also the jobs' name. */
export class JobFolder {
  constructor(readonly path: string) {}

  static create(setup: WorkerSetup, jobs: readonly (readonly Chain[])[], shellSetup: string): JobFolder {
    const folder = new JobFolder(join(setup.repoRoot, "slurm", `skyloom-${randomBytes(8).toString("hex")}`));
    writeFileAtomic(folder.scriptPath, jobScript(shellSetup));
    writeFileAtomic(join(folder.path, "setup.json"), JSON.stringify(setup));
    for (const [index, chains] of jobs.entries())
      writeFileAtomic(join(folder.path, `${index}.units`), serialize(chains));
    const manifest: Manifest = {
      host: hostname(),
      pid: process.pid,
      slots: jobs.map((chains) => chains.flat().map(slotOf)),
    };
    writeFileAtomic(folder.#manifestPath, JSON.stringify(manifest));
    return folder;
  }

  static list(repoRoot: string): JobFolder[] {
    const parent = join(repoRoot, "slurm");
    const names = existsSync(parent) ? readdirSync(parent).filter((name) => /^skyloom-[\da-f]+$/.test(name)) : [];
    return names.map((name) => new JobFolder(join(parent, name)));
  }

  get name(): string {
    return basename(this.path);
  }

  get scriptPath(): string {
    return join(this.path, "job.sh");
  }

  get #manifestPath(): string {
    return join(this.path, "manifest.json");
  }

  resultsPath(index: number): string {
    return join(this.path, `${index}.results`);
  }

  readJob(index: number): { setup: WorkerSetup; chains: readonly Chain[] } {
    const setup = JSON.parse(readFileSync(join(this.path, "setup.json"), "utf8"));
    return { setup, chains: deserialize(readFileSync(join(this.path, `${index}.units`))) };
  }

  /** Undefined if the folder is still being written, or has just been removed. */
  readManifest(): Manifest | undefined {
    try {
      return JSON.parse(readFileSync(this.#manifestPath, "utf8"));
    } catch {
      return undefined;
    }
  }

  logTail(index: number): string {
    const path = join(this.path, `${index}.log`);
    return existsSync(path) ? readFileSync(path, "utf8").trim().slice(-LOG_TAIL_LENGTH) : "";
  }

  renewLease(): void {
    utimesSync(this.#manifestPath, new Date(), new Date());
  }

  /** The time since the coordinator that made it was last seen. */
  get idleMs(): number {
    const stats =
      statSync(this.#manifestPath, { throwIfNoEntry: false }) ?? statSync(this.path, { throwIfNoEntry: false });
    return Date.now() - (stats?.mtimeMs ?? 0);
  }

  get isAbandoned(): boolean {
    const owner = this.readManifest();
    return owner?.host === hostname() ? !isProcessAlive(owner.pid) : this.idleMs > LEASE_MS;
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}
