import { availableParallelism, totalmem } from "node:os";
import { UserError } from "@skyloom/base";
import type { LogLine, QuantumResult } from "@skyloom/pipeline";
import PQueue from "p-queue";
import type { ExecutorListener, ReadyUnit, WorkerSetup } from "../executor.ts";
import { Backlog, type Batch } from "./backlog.ts";
import { WorkerProcess } from "./worker-process.ts";

/** The rest is left to the coordinator and the system. */
const USABLE_MEMORY_SHARE = 0.85;

export interface PoolOptions {
  /** How many quanta run at once. By default, one for each core. */
  readonly jobs?: number;
  /** The memory that running quanta may use together. By default, most of the machine's. */
  readonly memoryMb?: number;
}

function usableMemoryMb(): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
  return Math.floor((USABLE_MEMORY_SHARE * bytes) / 2 ** 20);
}

/** Runs ready units on worker processes, within the machine's cores and memory. Workers start when there is work. */
export class WorkerPool {
  readonly #queue: PQueue;
  readonly #backlog: Backlog;
  readonly #free: { cpus: number; memoryMb: number };
  readonly #memoryMb: number;
  readonly #workers = new Set<WorkerProcess>();
  readonly #idle: WorkerProcess[] = [];
  /** Why the earlier attempts of a unit failed. */
  readonly #failures = new Map<number, string[]>();
  #isClosed = false;

  constructor(
    private readonly setup: WorkerSetup,
    private readonly listener: Pick<ExecutorListener, "finished" | "broke">,
    { jobs = availableParallelism(), memoryMb = usableMemoryMb() }: PoolOptions,
  ) {
    for (const [name, value] of Object.entries({ jobs, memoryMb })) {
      if (!Number.isInteger(value) || value < 1)
        throw new UserError(`${name} must be a whole number, 1 or more, not ${value}.`);
    }
    this.#queue = new PQueue({ concurrency: jobs });
    this.#memoryMb = memoryMb;
    this.#free = { cpus: jobs, memoryMb };
    this.#backlog = new Backlog({ cpus: jobs, memoryMb });
  }

  add(units: readonly ReadyUnit[]): void {
    for (const unit of units) this.#backlog.add(unit);
    while (!this.#isClosed) {
      const batch = this.#backlog.take(this.#free);
      if (!batch) return;
      this.#free.cpus -= batch.cpus;
      this.#free.memoryMb -= batch.memoryMb;
      this.#queue.add(() => this.#runBatch(batch)).catch((error) => this.listener.broke(error));
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#queue.clear();
    await Promise.all([...this.#workers].map((worker) => worker.stop()));
    await this.#queue.onIdle();
  }

  async #runBatch({ units, cpus, memoryMb }: Batch): Promise<void> {
    let idle = this.#idle.pop();
    while (idle && !idle.isAlive) idle = this.#idle.pop();
    const again = await this.#runOn(idle ?? this.#startWorker(), units);
    this.#free.cpus += cpus;
    this.#free.memoryMb += memoryMb;
    this.add(again);
  }

  /** Gives back the units that are still to run. */
  async #runOn(worker: WorkerProcess, units: readonly ReadyUnit[]): Promise<ReadyUnit[]> {
    const retries: ReadyUnit[] = [];
    const suspects: ReadyUnit[] = [];
    const notRun = await worker.run(units, (unit, result, isSuspect) => {
      if (isSuspect) suspects.push(unit);
      else if (this.#shouldRetry(unit, result)) retries.push(unit);
      else this.#report(unit, result);
    });
    if (worker.isAlive) this.#idle.push(worker);
    else this.#workers.delete(worker);
    // Only a fresh worker shows whether it was this unit that filled the memory.
    const afterSuspects =
      suspects.length > 0 && !this.#isClosed ? await this.#runOn(this.#startWorker(), suspects) : [];
    return [...retries, ...afterSuspects, ...notRun];
  }

  #startWorker(): WorkerProcess {
    const worker = new WorkerProcess(this.setup, this.#memoryMb);
    this.#workers.add(worker);
    return worker;
  }

  #shouldRetry({ id, task }: ReadyUnit, result: QuantumResult): boolean {
    if (result.status !== "failed") return false;
    const earlier = this.#failures.get(id) ?? [];
    if (earlier.length >= (task.resources.retries ?? 0)) return false;
    this.#failures.set(id, [...earlier, result.message ?? ""]);
    return true;
  }

  #report(unit: ReadyUnit, result: QuantumResult): void {
    this.#backlog.noteCost(unit, result);
    const earlier = this.#failures.get(unit.id);
    this.#failures.delete(unit.id);
    if (!earlier) {
      this.listener.finished(unit.id, result);
      return;
    }
    const notes = earlier.map(
      (text, i): LogLine => ({ level: "warn", message: `attempt ${i + 1}: ${text}`, seconds: 0 }),
    );
    this.listener.finished(unit.id, {
      ...result,
      attempts: earlier.length + 1,
      log: [...notes, ...(result.log ?? [])],
    });
  }
}
