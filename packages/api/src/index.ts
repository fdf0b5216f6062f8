export { UserError } from "@skyloom/base";
export type { DataId, DatasetRef, DatasetTypes, DimensionRecord, StorageClass } from "@skyloom/butler";
export { Table } from "@skyloom/table";
export {
  type ConfigOf,
  type DeferredInput,
  deferredValue,
  defineTask,
  field,
  NoWork,
  type RunContext,
  runTask,
  Task,
  type TaskInputs,
  type TaskOptions,
  type TaskOutputs,
  TaskRegistry,
} from "@skyloom/task";
export { Butler } from "./butler.ts";
export { loadTask } from "./load-task.ts";
