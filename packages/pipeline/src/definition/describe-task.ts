import {
  defaultSettings,
  type InputConnection,
  isPipelineTaskClass,
  type LoadedTask,
  type Setting,
  type TaskClass,
} from "@skyloom/task";
import { formatValue } from "./format-config.ts";

export interface ConnectionDescription {
  readonly name: string;
  readonly datasetType: string | null;
  readonly storageClass: string;
  readonly dimensions: readonly string[];
  /** Such as `multiple` and `optional`. */
  readonly traits: readonly string[];
  readonly doc: string;
}

export interface FieldDescription {
  readonly path: string;
  /** As it would be written in a pipeline. */
  readonly default: string;
  readonly accepts: string;
  readonly doc: string;
}

export interface TaskDescription {
  readonly name: string;
  readonly doc: string;
  /** Null for a task that runs only as a subtask. */
  readonly dimensions: readonly string[] | null;
  readonly inputs: readonly ConnectionDescription[];
  readonly outputs: readonly ConnectionDescription[];
  readonly config: readonly FieldDescription[];
}

const TRAITS = ["multiple", "optional", "deferred", "prerequisite", "previous"] as const;

function describeConnections(
  connections: Readonly<Record<string, InputConnection>>,
  dimensions: readonly string[],
): ConnectionDescription[] {
  return Object.entries(connections).map(([name, connection]) => ({
    name,
    datasetType: connection.datasetType ?? null,
    storageClass: typeof connection.storageClass === "string" ? connection.storageClass : connection.storageClass.name,
    dimensions: connection.dimensions ?? dimensions,
    traits: [...TRAITS.filter((trait) => connection[trait]), ...(connection.when ? [`if ${connection.when}`] : [])],
    doc: connection.doc ?? "",
  }));
}

function accepts(setting: Setting): string {
  if (setting.kind === "target") return "a task";
  if (setting.kind === "value") return setting.field.expects + (setting.field.unit ? ` (${setting.field.unit})` : "");
  return `${typeof setting.value === "string" ? "one" : "any"} of ${setting.registry.names().join(", ")}`;
}

/** A task's fields, with those of its default subtasks. */
export function describeFields(taskClass: TaskClass): FieldDescription[] {
  return defaultSettings(taskClass).map((setting) => {
    const deprecated = setting.kind === "value" && setting.field.deprecated;
    const doc = deprecated ? `Has no effect. ${deprecated}` : setting.doc;
    return { path: setting.path, default: formatValue(setting), accepts: accepts(setting), doc };
  });
}

export function describeTask({ name, taskClass }: Pick<LoadedTask, "name" | "taskClass">): TaskDescription {
  const definition = isPipelineTaskClass(taskClass) ? taskClass.definition : undefined;
  const { inputs = {}, outputs = {}, dimensions = [] } = definition ?? {};
  const isRename = (path: string): boolean =>
    Object.keys({ ...inputs, ...outputs }).some((key) => path === `connections.${key}`);
  return {
    name,
    doc: taskClass.doc,
    dimensions: definition ? dimensions : null,
    inputs: describeConnections(inputs, dimensions),
    outputs: describeConnections(outputs, dimensions),
    config: describeFields(taskClass).filter(({ path }) => !isRename(path)),
  };
}
