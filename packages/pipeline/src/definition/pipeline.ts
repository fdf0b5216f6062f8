import type { YamlFile } from "@skyloom/base";
import type { StorageClass } from "@skyloom/butler";
import type {
  ConfiguredTask,
  InputConnection,
  OutputConnection,
  Resources,
  TaskIdentity,
  TaskLoader,
} from "@skyloom/task";
import type { DirectedGraph } from "graphology";

interface Resolved {
  /** The connection's name in the task. */
  readonly name: string;
  readonly storageClass: StorageClass;
  /** As declared, or the task's. */
  readonly dimensions: readonly string[];
}

export interface ResolvedInput extends Resolved, Omit<InputConnection, keyof Resolved | "paddingArcsec" | "when"> {
  /** With renames and templates applied, and no component. Undefined for "the only one of its storage class". */
  readonly datasetType?: string;
  readonly component?: string;
  readonly paddingArcsec?: number;
}

export interface ResolvedOutput extends Resolved, Omit<OutputConnection, keyof Resolved | "when"> {}

/** The connections that exist under one config. */
export interface ResolvedConnections {
  readonly inputs: readonly ResolvedInput[];
  readonly outputs: readonly ResolvedOutput[];
}

/** A task under one config. A task has several where instruments or `overrides` differ. */
export interface TaskVariant extends ResolvedConnections {
  readonly task: ConfiguredTask;
  readonly identity: TaskIdentity;
  /** Of `identity`. */
  readonly digest: string;
}

export interface Repeat {
  /** The metadata item that the task sets to true to end the cycles. */
  readonly until: string;
  readonly max: number;
}

/** An `overrides` entry's query, which picks the data IDs that it applies to. */
export interface OverrideCondition {
  readonly query: string;
  /** Such as `night.yaml:9`. */
  readonly where: string;
}

/** An instrument's file, whose `config` key holds overrides by task label or class name. */
export interface InstrumentFile {
  readonly path: string;
  readonly yaml: YamlFile;
}

export interface TaskNode extends ResolvedConnections {
  readonly label: string;
  /** Where the label was declared, such as `night.yaml:3`. */
  readonly where: string;
  readonly dimensions: readonly string[];
  readonly instrumentKeys: readonly string[];
  readonly resources: Resources;
  readonly repeat?: Repeat;
  /** With the pipeline's and the command line's config only. */
  readonly base: TaskVariant;
  readonly conditions: readonly OverrideCondition[];
  /**
   * The config for a quantum of `instrument` that meets the `conditions` with these indices. Results are cached.
   * A variant may have fewer connections than `base`, but no others.
   */
  variant(instrument: InstrumentFile | undefined, matched: readonly number[]): Promise<TaskVariant>;
}

export interface Pipeline {
  /** As the user named it. */
  readonly name: string;
  readonly description: string;
  /** The instrument that the pipeline is for: its name, or Rubin's `class_name` for it. */
  readonly instrument?: string;
  /** Each after those that it depends on. */
  readonly tasks: readonly TaskNode[];
  /** Labels, with an edge from each producer to each consumer. */
  readonly graph: DirectedGraph<Record<string, never>, { datasetTypes: string[] }>;
  readonly loader: TaskLoader;
  /** About settings that do nothing. */
  readonly warnings: readonly string[];
}
