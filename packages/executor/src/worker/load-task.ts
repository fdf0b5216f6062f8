import type { StorageClass } from "@skyloom/butler";
import { type PortableTask, resolveConnections } from "@skyloom/pipeline";
import { type ConfiguredTask, type PipelineTaskClass, restoreTask, type TaskLoader } from "@skyloom/task";

/** A portable task with its code in memory. */
export interface RunnableTask {
  readonly taskClass: PipelineTaskClass;
  readonly config: ConfiguredTask["config"];
  /** By the name of the input or output. */
  readonly storageClasses: Readonly<Record<string, StorageClass>>;
}

export async function loadTask(loader: TaskLoader, { spec, label }: PortableTask): Promise<RunnableTask> {
  const task = await restoreTask(loader, spec);
  const { inputs, outputs } = await resolveConnections(loader, task, label);
  const storageClasses = Object.fromEntries(
    [...inputs, ...outputs].map(({ name, storageClass }) => [name, storageClass]),
  );
  return { taskClass: task.taskClass as PipelineTaskClass, config: task.config, storageClasses };
}
