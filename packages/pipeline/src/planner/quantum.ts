import {
  type DataId,
  type DimensionGroup,
  formatDataId,
  pickValues,
  type RecordSet,
  type StoredFile,
} from "@skyloom/butler";
import type { Records } from "@skyloom/task";
import type { InputPort, PortableTask } from "../keys/portable-task.ts";
import type { OutputFile } from "../provenance/quantum-result.ts";
import type { TaskPlan } from "./task-plan.ts";

/** `waiting` is for its inputs, and `ready` is to be run. The others are ends. */
type QuantumState = "waiting" | "ready" | Ending;
export type Ending = "executed" | "reused" | "noWork" | "failed" | "blocked";

/** A dataset that a quantum of this plan makes, or would have made. */
interface FutureDataset {
  readonly dataId: DataId;
  readonly maker: Quantum;
  readonly output: string;
}

type ExistingDataset = StoredFile & { readonly dataId: DataId };

export type Product = ExistingDataset | FutureDataset;

export const isFuture = (product: Product): product is FutureDataset => "maker" in product;

export type InputDataset = ExistingDataset & { readonly records?: Records };

/** An input once all its makers have ended. */
export interface ResolvedInputSet {
  readonly datasets: readonly InputDataset[];
  readonly digest: string;
  /** The makers that failed or were blocked. */
  readonly failed: readonly Quantum[];
}

/** What one input holds. Quanta with the same datasets share one, which keeps an all-to-all gather small. */
export class InputSet {
  /** How many of its makers have yet to end. */
  waiting = 0;
  consumers: Quantum[] | undefined;
  resolved: ResolvedInputSet | undefined;

  constructor(
    readonly port: InputPort,
    readonly group: DimensionGroup,
    readonly products: readonly Product[],
  ) {}

  addConsumer(quantum: Quantum): void {
    if (this.consumers) this.consumers.push(quantum);
    else {
      this.consumers = [quantum];
      for (const product of this.products) {
        if (!isFuture(product) || product.maker.hasEnded) continue;
        this.waiting++;
        if (product.maker.dependents) product.maker.dependents.push(this);
        else product.maker.dependents = [this];
      }
    }
    if (this.waiting > 0) quantum.waiting++;
  }
}

const NO_OUTPUTS: readonly OutputFile[] = [];

/** One run of one task, on one data ID. */
export class Quantum {
  state: QuantumState = "waiting";
  /** How many of its inputs are waiting. */
  waiting = 0;
  dependents: InputSet[] | undefined;
  key: string | undefined;
  outputs = NO_OUTPUTS;
  declared: RecordSet | undefined;
  /** Why it failed, was blocked or had no work. */
  message: string | undefined;
  /** A prerequisite that it lacks, in words. It fails for this, unless it is blocked or has no work anyway. */
  lack: string | undefined;
  /** The failed quantum that blocks it, however many blocked ones lie between. */
  blockedBy: Quantum | undefined;
  /** For a task that repeats: whether this cycle was the last that it needs. */
  hasConverged = false;

  constructor(
    readonly plan: TaskPlan,
    readonly task: PortableTask,
    readonly dataId: DataId,
    /** In the order of the task's inputs. */
    readonly inputs: InputSet[],
  ) {
    for (const input of inputs) input.addConsumer(this);
  }

  /** The data ID without its implied values. */
  get shortDataId(): DataId {
    return pickValues(this.plan.group.required, this.dataId);
  }

  get name(): string {
    return `${this.plan.label} ${formatDataId(this.shortDataId)}`;
  }

  get hasEnded(): boolean {
    return this.state !== "waiting" && this.state !== "ready";
  }

  get hasFailed(): boolean {
    return this.state === "failed" || this.state === "blocked";
  }

  /** Ends the quantum, and adds to `unblocked` those that were waiting for it alone. */
  end(state: Ending, unblocked: Quantum[]): void {
    this.state = state;
    this.plan.counts[state]++;
    for (const input of this.dependents ?? []) {
      if (--input.waiting > 0) continue;
      for (const consumer of input.consumers ?? []) {
        if (--consumer.waiting === 0 && !consumer.hasEnded) unblocked.push(consumer);
      }
    }
  }
}
