export { UserError } from "@skyloom/base";
export type { DataId, StorageClass } from "@skyloom/butler";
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
export { loadTask } from "./load-task.ts";
