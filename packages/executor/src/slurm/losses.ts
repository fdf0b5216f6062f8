import type { WorkUnit } from "../executor.ts";
import type { Job } from "./job.ts";
import { slotOf } from "./job-folder.ts";

const MAX_STRIKES_ALONE = 3;
const MAX_STRIKES = 6;

interface Loss {
  readonly strikes: number;
  /** Set once the unit is not to be tried again. */
  readonly verdict?: string;
}

/** Remembers which units were in jobs that ended before them, and decides when to give each one up. */
export class Losses {
  readonly #bySlot = new Map<string, Loss>();

  /** Notes the units that `job` left unfinished, of the `total` that it had. */
  note(job: Job, unfinished: readonly WorkUnit[], total: number): void {
    // Somebody meant a cancelled job to stop, and one that failed could not run skyloom at all.
    const isFinal = job.finalState === "CANCELLED" || job.finalState === "FAILED";
    // Otherwise, a job that got something done shows that trying again will come to an end.
    if (!isFinal && unfinished.length < total) return;
    const limit = isFinal ? 1 : total === 1 ? MAX_STRIKES_ALONE : MAX_STRIKES;
    const reason = job.describeEnd();
    for (const unit of unfinished) {
      // A unit that waited for others is not to blame, unless all of the job's work is to stop.
      if (!isFinal && unit.key === undefined) continue;
      const strikes = this.strikesOf(unit) + 1;
      const isGivenUp = strikes >= limit + (unit.task.resources.retries ?? 0);
      this.#bySlot.set(slotOf(unit), { strikes, verdict: isGivenUp ? reason : undefined });
    }
  }

  strikesOf(unit: WorkUnit): number {
    return this.#lossOf(unit)?.strikes ?? 0;
  }

  /** Why the unit has failed, if it has. */
  verdictOn(unit: WorkUnit): string | undefined {
    return this.#lossOf(unit)?.verdict;
  }

  #lossOf(unit: WorkUnit): Loss | undefined {
    return this.#bySlot.size === 0 ? undefined : this.#bySlot.get(slotOf(unit));
  }
}
