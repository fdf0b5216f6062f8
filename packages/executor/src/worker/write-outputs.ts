import { suggest, UserError } from "@skyloom/base";
import { type DataId, type Datastore, type DimensionRecord, formatDataId, WriteBatch } from "@skyloom/butler";
import type { OutputFile, OutputPort, QuantumResult } from "@skyloom/pipeline";
import type { OutputItem } from "@skyloom/task";
import type { ReadyUnit } from "../executor.ts";
import type { RunnableTask } from "./load-task.ts";

type Items = Iterable<OutputItem<unknown>> | AsyncIterable<OutputItem<unknown>>;

function checkNames(returned: unknown, ports: readonly OutputPort[], { taskClass }: RunnableTask): void {
  const names = Object.keys(taskClass.definition.outputs);
  const hint = `It must return an object with its outputs: { ${names.join(", ")} }.`;
  if (typeof returned !== "object" || returned === null) throw new UserError(`run returned ${returned}.`, { hint });
  const unknown = Object.keys(returned).find((name) => !names.includes(name));
  if (unknown) {
    throw new UserError(`run returned "${unknown}", which is not an output.`, { hint: suggest(unknown, names) });
  }
  const missing = ports.find(({ name, optional }) => !optional && Reflect.get(returned, name) === undefined);
  if (missing) {
    const mend = "Return it, mark it optional, or throw NoWork.";
    throw new UserError(`run did not return its output "${missing.name}".`, { hint: mend });
  }
}

function itemsOf(port: OutputPort, value: unknown): Items {
  if (Symbol.iterator in Object(value) || Symbol.asyncIterator in Object(value)) return value as Items;
  throw new UserError(`the output "${port.name}" is multiple, so it must be a list of { dataId, value }.`);
}

function completeDataId(port: OutputPort, quantum: DataId, given: DataId | undefined): DataId {
  const dataId: Record<string, string | number> = {};
  for (const name of port.dimensions) {
    const value = given?.[name] ?? quantum[name];
    const isUsable = typeof value === "string" || Number.isSafeInteger(value);
    if (!isUsable) throw new UserError(`an item of the output "${port.name}" has no usable ${name} in its dataId.`);
    if (name in quantum && value !== quantum[name]) {
      throw new UserError(`an item of the output "${port.name}" has ${name}=${value}, which is another quantum's.`);
    }
    dataId[name] = value;
  }
  return dataId;
}

/** Writes what the task's `run` returned. The items of a `multiple` output are made and written one at a time. */
export async function writeOutputs(
  datastore: Datastore,
  unit: ReadyUnit,
  loaded: RunnableTask,
  returned: Record<string, unknown>,
): Promise<Pick<QuantumResult, "outputs" | "declared">> {
  checkNames(returned, unit.task.outputs, loaded);
  const outputs: OutputFile[] = [];
  let declared: Record<string, readonly DimensionRecord[]> | undefined;
  for (const port of unit.task.outputs) {
    const { name, datasetType, dimensions } = port;
    const batch = port.multiple ? new WriteBatch(datastore.root) : undefined;
    const write = async (value: unknown, dataId?: DataId): Promise<void> => {
      const storageClass = loaded.storageClasses[name];
      const file = await (batch ?? datastore).write(
        { datasetType, dataId: dataId ?? unit.dataId, dimensions, storageClass },
        value,
      );
      outputs.push({ output: name, dataId, ...file });
      const records = loaded.taskClass.definition.outputs[name].records?.(value as never);
      for (const element in records) {
        declared = { ...declared, [element]: [...(declared?.[element] ?? []), ...records[element]] };
      }
    };
    if (returned[name] === undefined) continue;
    if (!port.multiple) {
      await write(returned[name]);
      continue;
    }
    const seen = new Set<string>();
    for await (const item of itemsOf(port, returned[name])) {
      const dataId = completeDataId(port, unit.dataId, item?.dataId);
      const text = JSON.stringify(dataId);
      if (seen.has(text)) throw new UserError(`the output "${name}" has two items for ${formatDataId(dataId)}.`);
      seen.add(text);
      await write(item.value, dataId);
    }
    batch?.finish();
  }
  return { outputs, declared };
}
