export type { Origin } from "./config/draft.ts";
export { field } from "./config/field.ts";
export type * from "./config/field-types.ts";
export type { Override } from "./config/override.ts";
export { readSettings } from "./config/read-settings.ts";
export { defaultSettings, type Setting } from "./config/settings.ts";
export {
  type ConfiguredTask,
  configureTask,
  restoreTask,
  type TaskIdentity,
  type TaskSpec,
  taskIdentity,
} from "./configure.ts";
export type * from "./connections.ts";
export * from "./define-task.ts";
export { CodeIndex, DIGEST_BUILD_OPTIONS } from "./plugins/code-digest.ts";
export type { Host, HostModule, ModuleExports } from "./plugins/host.ts";
export { scaffoldTask } from "./plugins/scaffold.ts";
export { type LoadedTask, type PluginSnapshot, TaskLoader } from "./plugins/task-loader.ts";
export { TaskRegistry } from "./registry.ts";
export { deferredValue, invokeTask, runTask } from "./run-task.ts";
export {
  type Configured,
  type ConfiguredClass,
  className,
  construct,
  Task,
  type TaskClass,
  type TaskMetadata,
  type TaskOptions,
} from "./task.ts";
