import type { Resources } from "@skyloom/task";
import type { Repeat } from "./pipeline.ts";
import type { YamlNode } from "./yaml-node.ts";

// What pipeline files say, checked for shape, before any task is loaded.

export interface ConditionalConfig {
  readonly query: YamlNode;
  readonly blocks: readonly YamlNode[];
}

export interface TaskDeclaration {
  readonly node: YamlNode;
  /** Undefined where the declaration only adds to an imported one. */
  readonly className?: YamlNode;
  readonly blocks: readonly YamlNode[];
  readonly overrides: readonly ConditionalConfig[];
  readonly resources: Resources;
  readonly repeat?: Repeat;
}

export interface ContractDeclaration {
  readonly expression: YamlNode;
  readonly message?: string;
}

export interface StepDeclaration {
  /** Names a subset. */
  readonly label: YamlNode;
  readonly dimensions: readonly string[];
}

export interface PipelineDeclaration {
  readonly description: string;
  readonly instrument?: string;
  readonly plugins: readonly YamlNode[];
  readonly parameters: ReadonlyMap<string, YamlNode>;
  readonly tasks: ReadonlyMap<string, TaskDeclaration>;
  /** Labels that a selection has left out. Contracts and options that name them are passed over. */
  readonly omitted: ReadonlySet<string>;
  readonly subsets: ReadonlyMap<string, readonly string[]>;
  readonly steps: readonly StepDeclaration[];
  readonly contracts: readonly ContractDeclaration[];
}
