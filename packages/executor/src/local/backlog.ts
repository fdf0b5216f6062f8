import type { PortableTask, QuantumResult } from "@skyloom/pipeline";
import type { ReadyUnit } from "../executor.ts";

/** Quick quanta go out in batches of about this much work, so that messages cost little beside them. */
const BATCH_SECONDS = 0.1;
const MAX_BATCH_SIZE = 200;
/** What a quantum is taken to need until one of its task has finished. */
const LEAST_MEMORY_MB = 100;

/** The waiting units of one task, and what its finished ones have cost. */
interface Lane {
  readonly task: PortableTask;
  units: ReadyUnit[];
  next: number;
  finished: number;
  wallSeconds: number;
  peakMemoryMb: number;
}

interface Capacity {
  readonly cpus: number;
  readonly memoryMb: number;
}

export interface Batch extends Capacity {
  readonly units: readonly ReadyUnit[];
}

/** Units that are ready to run. Tasks that became ready last go first, so that results and failures come early. */
export class Backlog {
  readonly #lanes: Lane[] = [];
  size = 0;

  constructor(private readonly total: Capacity) {}

  add(unit: ReadyUnit): void {
    this.#laneOf(unit.task).units.push(unit);
    this.size++;
  }

  noteCost({ task }: ReadyUnit, { usage }: QuantumResult): void {
    const lane = this.#laneOf(task);
    lane.finished++;
    lane.wallSeconds += usage?.wallSeconds ?? 0;
    lane.peakMemoryMb = Math.max(lane.peakMemoryMb, usage?.peakMemoryMb ?? 0);
  }

  /** The next units that fit in `free`. A task that needs more than the whole machine runs alone on it. */
  take(free: Capacity): Batch | undefined {
    for (const lane of this.#lanes) {
      const waiting = lane.units.length - lane.next;
      const cpus = Math.min(lane.task.resources.cpus ?? 1, this.total.cpus);
      const memoryMb = Math.min(lane.task.resources.memoryMb ?? lane.peakMemoryMb, this.total.memoryMb);
      if (waiting === 0 || cpus > free.cpus || memoryMb > free.memoryMb) continue;
      // The batch grows with the evidence that this task's quanta are quick.
      const quickEnough = lane.wallSeconds > 0 ? (BATCH_SECONDS * lane.finished) / lane.wallSeconds : 1;
      const size = Math.min(quickEnough, lane.finished, waiting / this.total.cpus, MAX_BATCH_SIZE);
      const units = lane.units.slice(lane.next, lane.next + Math.max(1, Math.floor(size)));
      lane.next += units.length;
      this.size -= units.length;
      if (lane.next === lane.units.length) [lane.units, lane.next] = [[], 0];
      return { units, cpus, memoryMb };
    }
    return undefined;
  }

  #laneOf(task: PortableTask): Lane {
    let lane = this.#lanes.find((candidate) => candidate.task.label === task.label);
    if (!lane) {
      lane = { task, units: [], next: 0, finished: 0, wallSeconds: 0, peakMemoryMb: LEAST_MEMORY_MB };
      this.#lanes.unshift(lane);
    }
    return lane;
  }
}
