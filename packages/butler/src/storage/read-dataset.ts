import { existsSync } from "node:fs";
import { explainFileError, suggest, UserError } from "@skyloom/base";
import type { Reader, ReadParameters, StorageClass } from "./storage-class.ts";

export interface ReadOptions {
  readonly component?: string;
  readonly parameters?: ReadParameters;
}

/** What reads the whole dataset, or one component of it. */
export function readerOf(storageClass: Reader & Partial<StorageClass>, component?: string): Reader {
  if (component === undefined) return storageClass;
  const components = storageClass.components ?? {};
  if (Object.hasOwn(components, component)) return components[component];
  throw new UserError(`the storage class ${storageClass.name} has no component "${component}".`, {
    hint: suggest(component, Object.keys(components)),
  });
}

export async function readDataset(
  path: string,
  storageClass: Reader & Partial<StorageClass>,
  options: ReadOptions = {},
): Promise<unknown> {
  const { component, parameters = {} } = options;
  const reader = readerOf(storageClass, component);
  const known = reader.parameters ?? [];
  for (const name in parameters) {
    if (known.includes(name) || parameters[name] === undefined) continue;
    throw new UserError(`${component ?? storageClass.name ?? "this component"} takes no parameter "${name}".`, {
      hint: suggest(name, known),
    });
  }
  try {
    return await reader.read(path, parameters);
  } catch (error) {
    if (existsSync(path)) throw explainFileError(error, path);
    throw new UserError("this dataset's file is missing.", {
      where: path,
      hint: "Run its pipeline or its ingest again to remake it. `skyloom verify` lists every missing file.",
      cause: error,
    });
  }
}
