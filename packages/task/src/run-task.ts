import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { canonicalText, createLogger, type LogLevel, Random } from "@skyloom/base";
import type { DataId } from "@skyloom/butler";
import type { ConfigOverrides } from "./config/field-types.ts";
import type { DeferredInput, Records } from "./connections.ts";
import type { PipelineTaskClass, RunContext, TaskInputs, TaskOutputs } from "./define-task.ts";
import { construct, type Task, type TaskMetadata } from "./task.ts";

/** What the caller of a pipeline task supplies, beside its inputs. */
type QuantumSetting = Pick<RunContext, "dataId" | "records" | "instrument" | "checkpointDir">;

/** Calls a pipeline task's `run`. Workers and `runTask` both come through here. */
export async function invokeTask(
  task: Task,
  inputs: object,
  setting: QuantumSetting,
): Promise<Record<string, unknown>> {
  const { config, subtasks, log, metadata } = task;
  let random: Random | undefined;
  const context: RunContext = {
    ...setting,
    config,
    subtasks,
    log,
    metadata,
    task,
    get random() {
      random ??= new Random(canonicalText(setting.dataId));
      return random;
    },
  };
  return (task as Task & { run(inputs: object, context: RunContext): Record<string, unknown> }).run(inputs, context);
}

interface RunTaskOptions<F> {
  readonly config?: ConfigOverrides<F>;
  readonly dataId?: DataId;
  readonly records?: Records;
  readonly instrument?: Readonly<Record<string, unknown>>;
}

interface RunTaskResult<Outputs> {
  readonly outputs: Outputs;
  /** As `getFullMetadata` gives it. */
  readonly metadata: TaskMetadata;
  readonly log: readonly { readonly level: LogLevel; readonly message: string }[];
}

/** Runs a pipeline task on values in memory, with no repo. */
export async function runTask<C extends PipelineTaskClass>(
  taskClass: C,
  inputs: NoInfer<TaskInputs<C>>,
  { config, dataId = {}, records = {}, instrument = {} }: RunTaskOptions<NoInfer<C>["fields"]> = {},
): Promise<RunTaskResult<TaskOutputs<C>>> {
  const log: { level: LogLevel; message: string }[] = [];
  const task = construct(taskClass, { config, log: createLogger((level, message) => log.push({ level, message })) });
  let folder: string | undefined;
  const checkpointDir = (): string => {
    folder ??= mkdtempSync(join(tmpdir(), "skyloom-"));
    return folder;
  };
  try {
    const outputs = await invokeTask(task, inputs, { dataId, records, instrument, checkpointDir });
    return { outputs: outputs as TaskOutputs<C>, metadata: task.getFullMetadata(), log };
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}

/** Wraps a value for a `deferred` input of `runTask`. A component is the value's property of that name. */
export function deferredValue<T>(value: T, dataId: DataId = {}, records: Records = {}): DeferredInput<T> {
  const get = async ({ component }: { component?: string } = {}): Promise<unknown> =>
    component === undefined ? value : (value as Record<string, unknown>)[component];
  return { dataId, records, get } as DeferredInput<T>;
}
