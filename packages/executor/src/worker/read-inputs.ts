import { isAbsolute } from "node:path";
import { UserError } from "@skyloom/base";
import { checksumFile, type Datastore, formatDataId, type ReadOptions, readDataset } from "@skyloom/butler";
import type { InputPort } from "@skyloom/pipeline";
import type { InputFile, ReadyUnit } from "../executor.ts";
import type { RunnableTask } from "./load-task.ts";

const ALWAYS_CHECKED_BYTES = 2 ** 20;

/**
 * A product made from an altered file would be filed under the key of the original. Files outside the repo are the
 * ones that people edit; a large one inside it is checked by its size alone.
 */
function checkUnaltered(datastore: Datastore, port: InputPort, file: InputFile, isWhole: boolean): void {
  const path = datastore.pathOf(file.location);
  const isWorthHashing = isWhole && (file.size <= ALWAYS_CHECKED_BYTES || isAbsolute(file.location));
  if (datastore.has(file) && (!isWorthHashing || checksumFile(path).sha256 === file.sha256)) return;
  throw new UserError(`the file of ${port.datasetType} ${formatDataId(file.dataId)} is missing or has been altered.`, {
    hint: `It is ${path}. Ingest it again; or, if a pipeline made it, delete it and run that pipeline.`,
  });
}

/** The first argument of the task's `run`. */
export async function readInputs(datastore: Datastore, unit: ReadyUnit, loaded: RunnableTask): Promise<object> {
  const inputs: Record<string, unknown> = {};
  for (const [index, port] of unit.task.inputs.entries()) {
    const read = async (file: InputFile, options: ReadOptions = {}): Promise<unknown> => {
      const { component = port.component, parameters } = options;
      checkUnaltered(datastore, port, file, component === undefined && parameters === undefined);
      return readDataset(datastore.pathOf(file.location), loaded.storageClasses[port.name], { component, parameters });
    };
    const values: unknown[] = [];
    for (const file of unit.inputs[index]) {
      const { dataId, records } = file;
      values.push(port.deferred ? { dataId, records, get: read.bind(undefined, file) } : await read(file));
    }
    if (port.multiple) inputs[port.name] = values;
    else if (values.length > 0) inputs[port.name] = values[0];
  }
  return inputs;
}
