import type { DataId, StoredFile } from "@skyloom/butler";
import type { OutputFile, PortableTask, QuantumResult } from "@skyloom/pipeline";
import type { PluginSnapshot, Records } from "@skyloom/task";

interface UnitDataset {
  readonly dataId: DataId;
  /** Given for a deferred input. */
  readonly records?: Records;
}

export type InputFile = UnitDataset & StoredFile;

/** An input that an earlier unit of the same chain will make. */
export interface InputLink extends UnitDataset {
  readonly unitId: number;
  readonly output: string;
}

/** One quantum, with all that is needed to run it and no registry. `v8.serialize` keeps its shared parts shared. */
export interface WorkUnit {
  /** Unique in its run. */
  readonly id: number;
  readonly task: PortableTask;
  readonly dataId: DataId;
  readonly records: Records;
  /** In the order of the task's inputs. */
  readonly inputs: readonly (readonly (InputFile | InputLink)[])[];
  /** Unknown until each link has become a file. */
  readonly key?: string;
  /** What an earlier run made. A unit whose key turns out to be that one is not run again. */
  readonly prior?: { readonly key: string; readonly outputs: readonly OutputFile[] };
}

export interface ReadyUnit extends WorkUnit {
  readonly inputs: readonly (readonly InputFile[])[];
  readonly key: string;
}

/** Units in an order in which they can run. The first has no links, and links never leave the chain. */
export type Chain = readonly WorkUnit[];

/** What any worker needs before its first unit. It is plain JSON. */
export interface WorkerSetup {
  readonly repoRoot: string;
  /** The script that calls `serveWorker`. */
  readonly workerPath: string;
  readonly plugins: PluginSnapshot;
}

/** How an executor reports. Each unit submitted gets exactly one call of `finished` or `skipped`. */
export interface ExecutorListener {
  /** After any retries. */
  finished(unitId: number, result: QuantumResult): void;
  /** It was not run. The coordinator decides what follows, and may submit it again. */
  skipped(unitId: number): void;
  /** The executor itself cannot go on. */
  broke(error: unknown): void;
}

/** Somewhere to run quanta. */
export interface Executor {
  /** Starts work on chains that can all begin at once. It is called again as more become ready. */
  submit(chains: readonly Chain[]): void;
  /** Whether quanta of these tasks, one for each entry, may run one after another. Without it, no unit has links. */
  fitsOneJob?(tasks: readonly PortableTask[]): boolean;
  /** Stops any work in progress and frees everything. Called once, after the last commit. */
  close(): Promise<void>;
}

export type ExecutorFactory = (setup: WorkerSetup, listener: ExecutorListener) => Executor | Promise<Executor>;
