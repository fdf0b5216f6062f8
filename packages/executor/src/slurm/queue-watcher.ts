import { type Queue, SlurmBusy, squeue } from "./client.ts";
import type { Job } from "./job.ts";

/** A job that seems to have ended is looked at again this soon, to confirm it. */
const CONFIRM_MS = 2000;
/** How long Slurm's controller may be silent, as it is during a restart, before the run stops. */
const MAX_OUTAGE_MS = 15 * 60_000;
const NAMES_PER_CALL = 1000;

/** Asks squeue about jobs, as seldom as it can. Results come through files, so this is only to learn of lost jobs. */
export class QueueWatcher {
  #askedAt = Number.NEGATIVE_INFINITY;
  #answeredAt = performance.now();
  readonly #toldReasons = new Set<string>();

  constructor(
    private readonly pollSeconds: number,
    private readonly warn: (message: string) => void,
  ) {}

  /** Updates the jobs' states, if it is time to. */
  async update(jobs: readonly Job[]): Promise<void> {
    const usualMs = this.pollSeconds * 1e3;
    const intervalMs = jobs.some((job) => job.isEnding) ? Math.min(CONFIRM_MS, usualMs) : usualMs;
    if (jobs.length === 0 || performance.now() - this.#askedAt < intervalMs) return;
    const queue = await this.#ask([...new Set(jobs.map(({ folder }) => folder.name))]);
    this.#askedAt = performance.now();
    if (!queue) return;
    for (const job of jobs) {
      job.observe(queue);
      if (job.stuckReason === undefined || this.#toldReasons.has(job.stuckReason)) continue;
      this.#toldReasons.add(job.stuckReason);
      this.warn(`Slurm will not start ${job.folder.name} as things stand (${job.stuckReason}). See squeue.`);
    }
  }

  async #ask(names: readonly string[]): Promise<Queue | undefined> {
    try {
      const parts: Queue[] = [];
      for (let i = 0; i < names.length; i += NAMES_PER_CALL)
        parts.push(await squeue(names.slice(i, i + NAMES_PER_CALL)));
      this.#answeredAt = performance.now();
      return new Map(parts.flatMap((part) => [...part]));
    } catch (error) {
      if (!(error instanceof SlurmBusy) || performance.now() - this.#answeredAt > MAX_OUTAGE_MS) throw error;
      return undefined;
    }
  }
}
