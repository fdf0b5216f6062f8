import type { LogLevel } from "@skyloom/base";
import type { DataId, RecordSet, StoredFile } from "@skyloom/butler";

export interface LogLine {
  readonly level: LogLevel;
  readonly message: string;
  /** Since the quantum started. */
  readonly seconds: number;
}

export interface OutputFile extends StoredFile {
  /** The name of the task's output. */
  readonly output: string;
  /** Given for a `multiple` output. Any other has the quantum's own. */
  readonly dataId?: DataId;
}

/** When a quantum ran, and what it cost. */
export interface Usage {
  /** Milliseconds since 1970. */
  readonly startedAt: number;
  readonly wallSeconds: number;
  /** Unknown if the worker died. */
  readonly cpuSeconds?: number;
  readonly peakMemoryMb?: number;
}

/** What came of running one quantum. It is plain JSON. */
export interface QuantumResult {
  readonly key: string;
  readonly status: "succeeded" | "noWork" | "failed";
  readonly outputs: readonly OutputFile[];
  /** The dimension records that its products declare. */
  readonly declared?: RecordSet;
  /** Why it failed, or had no work. */
  readonly message?: string;
  readonly log?: readonly LogLine[];
  /** Keys are as in `Task.getFullMetadata`, without the label. */
  readonly metadata?: Readonly<Record<string, unknown>>;
  readonly usage?: Usage;
  /** Given when it was tried more than once. */
  readonly attempts?: number;
}
