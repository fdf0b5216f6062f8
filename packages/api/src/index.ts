export { UserError } from "@skyloom/base";
export type { DataId, DatasetRef, DatasetTypes, DimensionRecord, StorageClass } from "@skyloom/butler";
export type { ReproduceOptions, Reproduction, RunEvent, RunSummary } from "@skyloom/executor";
export type { CollectionDiff, Explanation, History, PlanSummary } from "@skyloom/pipeline";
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
export { diffCollections, explainDataset, readHistory, reproduce } from "./explanations.ts";
export { loadTask } from "./load-task.ts";
export { type PlanOptions, planPipeline, type RunOptions, runPipeline } from "./pipelines.ts";
