import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { isMapping, readYamlFile, UserError } from "@skyloom/base";
import type { DataId } from "@skyloom/butler";
import type { Setting } from "@skyloom/task";
import type { InstrumentFile, ResolvedInput, TaskNode, TaskVariant } from "../definition/index.ts";
import { type InputPort, type PortableTask, taskDigest } from "../keys/portable-task.ts";
import { DataIdMap } from "./data-id-map.ts";
import { defaultDatasetType } from "./dataset-types.ts";
import type { Scope } from "./scope.ts";
import type { TaskPlan } from "./task-plan.ts";

async function readInstrument(repoRoot: string, name: string): Promise<InstrumentFile | undefined> {
  const path = join(repoRoot, "instruments", `${name}.yaml`);
  return basename(name) === name && existsSync(path) ? { path, yaml: await readYamlFile(path) } : undefined;
}

function instrumentParts({ instrumentKeys }: TaskNode, file: InstrumentFile | undefined): Record<string, unknown> {
  const entries = isMapping(file?.yaml.value) ? Object.entries(file.yaml.value) : [];
  const parts = instrumentKeys.map((key) => [
    key,
    entries.find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1],
  ]);
  return Object.fromEntries(parts.filter(([, value]) => value !== undefined));
}

async function inputPort(scope: Scope, node: TaskNode, input: ResolvedInput): Promise<InputPort> {
  const known = input.datasetType ? scope.types.get(input.datasetType) : await defaultDatasetType(scope, node, input);
  return {
    name: input.name,
    datasetType: input.datasetType ?? known?.name ?? "",
    component: input.component,
    storageClass: input.storageClass.name,
    dimensions: scope.group((known ?? input).dimensions).required,
    multiple: input.multiple ?? false,
    optional: Boolean(input.optional || input.previous),
    deferred: input.deferred ?? false,
    prerequisite: input.prerequisite ?? false,
    previous: input.previous ?? false,
    skipFailed: input.skipFailed ?? false,
  };
}

/** Finds the config of each quantum: its task's, with what its instrument and any `overrides` add. */
export class Variants {
  /** Every one that has been used, in order. */
  readonly all: PortableTask[] = [];
  readonly #instruments = new Map<string, InstrumentFile | undefined>();
  readonly #byChoice = new Map<string, PortableTask>();

  constructor(private readonly scope: Scope) {}

  /** With no instrument and no override. Its id is the task's label. */
  base(node: TaskNode): Promise<PortableTask> {
    return this.#choose(node, "", []);
  }

  /** One for each data ID. */
  async of({ node, group }: TaskPlan, dataIds: readonly DataId[]): Promise<PortableTask[]> {
    const conditions: DataIdMap<DataId>[] = [];
    for (const { query, where } of node.conditions) {
      const dimensions = group.required.filter((name) => name !== "cycle" || /\bcycle\b/i.test(query));
      const matching = await this.scope.dataIds(dimensions, query).catch((error) => {
        throw error instanceof UserError ? new UserError(error.message, { where, cause: error }) : error;
      });
      conditions.push(DataIdMap.ofDataIds(dimensions, matching));
    }
    const tasks: PortableTask[] = [];
    let last: { instrument: string; matched: string; task: PortableTask } | undefined;
    for (const dataId of dataIds) {
      const instrument = String(dataId.instrument ?? "");
      const indices = conditions.flatMap((matching, index) => (matching.has(dataId) ? [index] : []));
      if (last?.instrument !== instrument || last.matched !== indices.join()) {
        last = { instrument, matched: indices.join(), task: await this.#choose(node, instrument, indices) };
      }
      tasks.push(last.task);
    }
    return tasks;
  }

  /** The configs that a task can have in this repo: for each instrument that changes it, and under each override. */
  async describe(node: TaskNode): Promise<{ title: string; settings: readonly Setting[] }[]> {
    const hasInstrument = this.scope.group(node.dimensions).has("instrument");
    const instruments = hasInstrument ? await this.scope.dataIds(["instrument"], this.scope.where) : [];
    const titles = new Map<TaskVariant, string>();
    for (const name of instruments.length > 0 ? instruments.map(({ instrument }) => String(instrument)) : [""]) {
      const file = await this.#instrumentFile(name);
      const own = await node.variant(file, []);
      const title = own === node.base ? "" : `for ${name} `;
      titles.set(own, title);
      for (const [index, { query }] of node.conditions.entries()) {
        titles.set(await node.variant(own === node.base ? undefined : file, [index]), `${title}where ${query}`);
      }
    }
    return [...titles].map(([{ task }, title]) => ({ title: title.trim(), settings: task.settings }));
  }

  async #instrumentFile(name: string): Promise<InstrumentFile | undefined> {
    if (name && !this.#instruments.has(name))
      this.#instruments.set(name, await readInstrument(this.scope.butler.root, name));
    return this.#instruments.get(name);
  }

  async #choose(node: TaskNode, instrument: string, matched: readonly number[]): Promise<PortableTask> {
    const file = await this.#instrumentFile(instrument);
    const choice = JSON.stringify([node.label, file?.path, matched]);
    let task = this.#byChoice.get(choice);
    if (!task) {
      task = await this.#makePortable(node, await node.variant(file, matched), file);
      this.#byChoice.set(choice, task);
      this.all.push(task);
    }
    return task;
  }

  async #makePortable(node: TaskNode, variant: TaskVariant, file: InstrumentFile | undefined): Promise<PortableTask> {
    const { label, resources } = node;
    const inputs: InputPort[] = [];
    for (const input of variant.inputs) inputs.push(await inputPort(this.scope, node, input));
    const outputs = variant.outputs.map(({ name, datasetType, storageClass, dimensions, multiple, optional }) => ({
      name,
      datasetType,
      storageClass: storageClass.name,
      dimensions: this.scope.group(dimensions).required,
      multiple: multiple ?? false,
      optional: optional ?? false,
    }));
    const { spec, settings } = variant.task;
    const origins = Object.fromEntries(settings.flatMap(({ path, origin }) => (origin ? [[path, origin.where]] : [])));
    const parts = { identity: variant.identity, instrument: instrumentParts(node, file), inputs, outputs };
    const earlier = this.all.filter((task) => task.label === label).length;
    const id = earlier === 0 ? label : `${label}#${earlier}`;
    return { id, label, spec, origins, resources, ...parts, digest: taskDigest(parts) };
  }
}
