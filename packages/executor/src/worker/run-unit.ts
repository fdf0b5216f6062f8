import { type Logger, messageOf, UserError } from "@skyloom/base";
import type { Datastore } from "@skyloom/butler";
import type { QuantumResult } from "@skyloom/pipeline";
import { construct, invokeTask, NoWork, type Task } from "@skyloom/task";
import type { ReadyUnit } from "../executor.ts";
import { Checkpoint } from "./checkpoint.ts";
import type { RunnableTask } from "./load-task.ts";
import { readInputs } from "./read-inputs.ts";
import { writeOutputs } from "./write-outputs.ts";

export type Outcome = Omit<QuantumResult, "key" | "usage" | "log">;

/** JSON has no NaN, infinities or bigints. */
function toJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toJson);
  const isPlain = typeof value === "number" ? Number.isFinite(value) : typeof value !== "bigint";
  return isPlain ? value : String(value);
}

function metadataOf(task: Task | undefined): QuantumResult["metadata"] {
  const all = task?.getFullMetadata();
  if (!task || !all?.size) return undefined;
  const afterLabel = task.getName().length + 1;
  return Object.fromEntries([...all].map(([key, value]) => [key.slice(afterLabel), toJson(value)]));
}

/** A fault in code keeps its stack, in the log. */
export function failure(error: unknown, log: Logger): Outcome {
  if (error instanceof UserError || !(error instanceof Error)) {
    return { status: "failed", outputs: [], message: messageOf(error) };
  }
  log.debug(error.stack ?? error.message);
  const kind = error.name === "Error" ? "" : `${error.name}: `;
  return { status: "failed", outputs: [], message: `${kind}${error.message}` };
}

/** Reads a quantum's inputs, runs its task, and writes its products. */
export async function runUnit(
  datastore: Datastore,
  unit: ReadyUnit,
  loaded: RunnableTask,
  log: Logger,
): Promise<Outcome> {
  const { dataId, records } = unit;
  const checkpoint = new Checkpoint(datastore.root, unit.key);
  let task: Task | undefined;
  try {
    task = construct(loaded.taskClass, { config: loaded.config, name: unit.task.label, log });
    const setting = { dataId, records, instrument: unit.task.instrument, checkpointDir: () => checkpoint.open() };
    const returned = await invokeTask(task, await readInputs(datastore, unit, loaded), setting);
    const written = await writeOutputs(datastore, unit, loaded, returned ?? (unit.task.outputs.length ? returned : {}));
    checkpoint.discard();
    return { status: "succeeded", ...written, metadata: metadataOf(task) };
  } catch (error) {
    if (error instanceof NoWork) {
      checkpoint.discard();
      return { status: "noWork", outputs: [], message: error.message, metadata: metadataOf(task) };
    }
    checkpoint.abandon();
    return { ...failure(error, log), metadata: metadataOf(task) };
  }
}
