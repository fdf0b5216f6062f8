import type { Queue } from "./client.ts";
import type { JobFolder } from "./job-folder.ts";
import { type JobReport, ResultsFile } from "./results-file.ts";

/** The states that squeue's manual gives as final, in words. In any other, known or not, a job may yet run. */
const ENDINGS: Readonly<Record<string, string>> = {
  BOOT_FAIL: "could not boot its node",
  CANCELLED: "was cancelled",
  COMPLETED: "ended early",
  DEADLINE: "passed its deadline",
  FAILED: "failed",
  NODE_FAIL: "lost its node",
  OUT_OF_MEMORY: "ran out of memory",
  PREEMPTED: "was pre-empted",
  TIMEOUT: "ran out of time",
  FORGOTTEN: "left the queue",
};

/** Reasons for which a job waits until somebody acts. */
const STUCK = /^(Partition(Time|Node)Limit|PartitionConfig|JobHeld|Invalid|BadConstraints|.*PerJob|launch.failed)/i;

/** One job, which is an element of an array, as a coordinator follows it. */
export class Job {
  /** Its final state, once Slurm has given one twice running: a job that is being requeued shows one in passing. */
  finalState: string | undefined;
  /** Why it cannot start without help, if so. */
  stuckReason: string | undefined;
  #seemingState: string | undefined;
  readonly #results: ResultsFile;

  constructor(
    readonly folder: JobFolder,
    private readonly index: number,
  ) {
    this.#results = new ResultsFile(folder.resultsPath(index));
  }

  get isEnding(): boolean {
    return this.#seemingState !== undefined && this.finalState === undefined;
  }

  readNew(): JobReport[] {
    return this.#results.readNew();
  }

  observe(queue: Queue): void {
    const { state = "FORGOTTEN", reason = "" } = queue.get(`${this.folder.name}/${this.index}`) ?? {};
    const seemsEnded = state in ENDINGS;
    if (seemsEnded) this.finalState ??= this.#seemingState;
    this.#seemingState = seemsEnded ? state : undefined;
    this.stuckReason = !seemsEnded && STUCK.test(reason) ? reason : undefined;
  }

  describeEnd(): string {
    const log = this.folder.logTail(this.index);
    return `its Slurm job ${ENDINGS[this.finalState ?? "FORGOTTEN"]}.${log ? `\n  ${log.replaceAll("\n", "\n  ")}` : ""}`;
  }
}
