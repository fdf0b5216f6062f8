import { Datastore } from "@skyloom/butler";
import type { QuantumResult } from "@skyloom/pipeline";
import type { WorkUnit } from "../executor.ts";
import { Job } from "./job.ts";
import { JobFolder, slotOf } from "./job-folder.ts";

/** Slurm can keep a job waiting for days, so a folder that nobody has claimed is left this long. */
const KEEP_UNCLAIMED_MS = 30 * 86_400_000;

/** The jobs that other coordinators, living or dead, had submitted when this one started. Their work is not repeated. */
export class EarlierJobs {
  readonly #datastore: Datastore;
  readonly #folders: readonly JobFolder[];
  readonly #jobs: Job[] = [];
  readonly #jobsBySlot = new Map<string, Job[]>();
  readonly #results = new Map<string, QuantumResult>();
  /** Those that hold work of this run. */
  readonly #claimed = new Set<Job>();

  constructor(repoRoot: string) {
    this.#datastore = new Datastore(repoRoot);
    this.#folders = JobFolder.list(repoRoot);
    for (const folder of this.#folders) {
      for (const [index, slots] of (folder.readManifest()?.slots ?? []).entries()) {
        const job = new Job(folder, index);
        this.#jobs.push(job);
        for (const slot of slots) this.#jobsBySlot.set(slot, [...(this.#jobsBySlot.get(slot) ?? []), job]);
      }
    }
  }

  /** The claimed jobs that may still be running. */
  get active(): Job[] {
    return [...this.#claimed].filter((job) => job.finalState === undefined);
  }

  /** Takes in what the claimed jobs have finished since the last call. */
  collect(jobs: Iterable<Job>): void {
    for (const job of jobs) {
      for (const { result } of job.readNew()) {
        if (result && result.status !== "failed") this.#results.set(result.key, result);
      }
    }
  }

  /** The unit's result, if an earlier job has it; otherwise whether one may yet bring it. */
  lookUp(unit: WorkUnit): QuantumResult | "pending" | undefined {
    const jobs = (this.#jobs.length > 0 && this.#jobsBySlot.get(slotOf(unit))) || [];
    this.collect(jobs.filter((job) => !this.#claimed.has(job)));
    for (const job of jobs) this.#claimed.add(job);
    const result = this.#results.get(unit.key ?? "");
    if (result?.outputs.every((file) => this.#datastore.has(file))) return result;
    return jobs.some((job) => job.finalState === undefined) ? "pending" : undefined;
  }

  /** The folders of claimed jobs whose coordinator is gone. They are now this run's, to cancel or to remove. */
  get inherited(): JobFolder[] {
    return [...new Set([...this.#claimed].map(({ folder }) => folder))].filter((folder) => folder.isAbandoned);
  }

  get expired(): JobFolder[] {
    return this.#folders.filter((folder) => folder.idleMs > KEEP_UNCLAIMED_MS);
  }
}
