import { suggest, UserError } from "@skyloom/base";
import { jsonStorage, type StorageClass, tableStorage } from "@skyloom/butler";
import type { ConfiguredTask, InputConnection, OutputConnection, PipelineTaskClass, TaskLoader } from "@skyloom/task";
import type { ResolvedConnections, ResolvedInput, ResolvedOutput } from "./pipeline.ts";

/** The storage class that a connection names: the Butler's own, a built-in one, or one that a plugin exports. */
async function findStorageClass(
  loader: TaskLoader,
  given: string | StorageClass,
  where: string,
): Promise<StorageClass> {
  if (typeof given !== "string") return given;
  const own: StorageClass[] = [jsonStorage, tableStorage];
  const found = own.find(({ name }) => name === given) ?? (await loader.storageClass(given));
  if (found) return found;
  const names = [...own, ...loader.pluginStorageClasses()].map(({ name }) => name);
  const hint = suggest(given, [...names, ...Object.keys(loader.host.storageClasses)]);
  throw new UserError(`there is no storage class "${given}".`, { where, hint });
}

/** A task's connections under its config: renamed, with templates filled in, and without those that are turned off. */
export async function resolveConnections(
  loader: TaskLoader,
  task: ConfiguredTask,
  where: string,
): Promise<ResolvedConnections> {
  const { definition } = task.taskClass as PipelineTaskClass;
  const values = new Map(task.settings.map(({ path, value }) => [path, value]));
  const exists = ({ when }: InputConnection | OutputConnection): boolean =>
    when === undefined || values.get(when) === true;

  function datasetTypeOf(name: string): string | undefined {
    const pattern = values.get(`connections.${name}`) as string | null;
    return pattern?.replace(/\{(\w*)\}/g, (_, template: string) => {
      if (Object.hasOwn(definition.templates, template)) return String(values.get(`connections.${template}`));
      const hint = suggest(template, Object.keys(definition.templates));
      throw new UserError(`connections.${name} uses {${template}}, but the task has no such template.`, {
        where,
        hint,
      });
    });
  }

  async function common(
    name: string,
    connection: InputConnection,
  ): Promise<Pick<ResolvedInput, "name" | "storageClass" | "dimensions">> {
    const storageClass = await findStorageClass(loader, connection.storageClass, `${where} (${name})`);
    return { name, storageClass, dimensions: connection.dimensions ?? definition.dimensions };
  }

  const inputs: ResolvedInput[] = [];
  for (const [name, input] of Object.entries(definition.inputs)) {
    if (!exists(input)) continue;
    const [datasetType, component] = datasetTypeOf(name)?.split(".", 2) ?? [];
    const padding = input.paddingArcsec;
    const paddingArcsec = typeof padding === "string" ? Number(values.get(padding)) : padding;
    if (Number.isNaN(paddingArcsec))
      throw new UserError(`${name} is padded by "${padding}", which is not a number field.`, { where });
    const resolved = { ...input, ...(await common(name, input)), datasetType, component, paddingArcsec };
    const components = Object.keys(resolved.storageClass.components ?? {});
    if (component !== undefined && !components.includes(component)) {
      const what = `${name} reads ${datasetType}.${component}, but ${resolved.storageClass.name} has no such component.`;
      throw new UserError(what, { where, hint: suggest(component, components) });
    }
    inputs.push(resolved);
  }
  const outputs: ResolvedOutput[] = [];
  for (const [name, output] of Object.entries(definition.outputs)) {
    if (exists(output))
      outputs.push({ ...output, ...(await common(name, output)), datasetType: String(datasetTypeOf(name)) });
  }
  return { inputs, outputs };
}
