import type { DatasetRef, DimensionGroup } from "@skyloom/butler";
import type { TaskNode } from "../definition/index.ts";
import type { DataIdMap } from "./data-id-map.ts";
import type { Ending, Quantum } from "./quantum.ts";

export type QuantumCounts = Record<"total" | Ending, number>;

export const zeroCounts = (): QuantumCounts => ({ total: 0, executed: 0, reused: 0, failed: 0, blocked: 0, noWork: 0 });

/** What the output chain showed of one output before this run. */
interface ShownOutput {
  readonly datasets: readonly DatasetRef[];
  /** By the data ID of the quantum that would make them. */
  readonly byQuantum: DataIdMap<DatasetRef[]>;
}

/** The quanta of one task. */
export class TaskPlan {
  readonly quanta: Quantum[] = [];
  readonly counts = zeroCounts();
  /** By the output's name. */
  readonly shown = new Map<string, ShownOutput>();
  /** The ids of earlier products whose inputs have gone. */
  readonly orphans = new Set<DatasetRef["id"]>();
  /** What the chain shows of outputs that the config has switched off. */
  switchedOff: readonly DatasetRef[] = [];
  /** A task that repeats stays `repeating` until its last cycle is known. */
  progress: "unplanned" | "repeating" | "planned" = "unplanned";
  /** Planned before the quanta that decide its own had run, so its count is an estimate. */
  isProvisional = false;

  constructor(
    readonly node: TaskNode,
    readonly group: DimensionGroup,
  ) {}

  get label(): string {
    return this.node.label;
  }

  /** Quanta that have yet to end. */
  get remaining(): number {
    const { total, executed, reused, failed, blocked, noWork } = this.counts;
    return total - executed - reused - failed - blocked - noWork;
  }

  /** Whether the quanta of later tasks can be known only once these have run. */
  get shapesLaterTasks(): boolean {
    const { repeat, outputs } = this.node;
    return repeat !== undefined || outputs.some(({ multiple, certify, records }) => multiple || certify || records);
  }

  add(quantum: Quantum): void {
    this.quanta.push(quantum);
    this.counts.total++;
  }
}
