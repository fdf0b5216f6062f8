import { canonicalText, sha256 } from "@skyloom/base";
import type { Resources, TaskIdentity, TaskSpec } from "@skyloom/task";

interface Port {
  readonly name: string;
  readonly datasetType: string;
  readonly storageClass: string;
  /** Those that identify one of its datasets. */
  readonly dimensions: readonly string[];
  readonly multiple: boolean;
  readonly optional: boolean;
}

export interface InputPort extends Port {
  readonly component?: string;
  readonly deferred: boolean;
  readonly prerequisite: boolean;
  readonly previous: boolean;
  readonly skipFailed: boolean;
}

export type OutputPort = Port;

/** A task of a pipeline under one config. It is plain JSON: workers run from it, and provenance stores it. */
export interface PortableTask {
  /** Unique in its run. */
  readonly id: string;
  readonly label: string;
  readonly spec: TaskSpec;
  readonly identity: TaskIdentity;
  /** Where each value that is not a default was set, by its path. */
  readonly origins: Readonly<Record<string, string>>;
  /** The parts of the instrument's file that the task reads. */
  readonly instrument: Readonly<Record<string, unknown>>;
  readonly inputs: readonly InputPort[];
  readonly outputs: readonly OutputPort[];
  readonly resources: Resources;
  /** The task's share of a quantum's key. */
  readonly digest: string;
}

/** Inputs count by their content alone. Outputs count by name, so that a product is never filed under another type. */
export function taskDigest(task: Pick<PortableTask, "identity" | "instrument" | "inputs" | "outputs">): string {
  const { identity, instrument } = task;
  const inputs = task.inputs.map(({ name, component }) => [name, component ?? null]);
  const outputs = task.outputs.map(({ name, datasetType }) => [name, datasetType]);
  return sha256(canonicalText({ identity, instrument, inputs, outputs }));
}

/** The inputs that decide which quanta exist: each of the required ones, or if there are none, any optional one. */
export function decidingInputs(inputs: readonly InputPort[]): InputPort[] {
  const regular = inputs.filter(({ prerequisite, previous }) => !prerequisite && !previous);
  const required = regular.filter(({ optional }) => !optional);
  return required.length > 0 ? required : regular;
}
