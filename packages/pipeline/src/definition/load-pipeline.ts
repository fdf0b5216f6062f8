import { UserError } from "@skyloom/base";
import type { Universe } from "@skyloom/butler";
import { type Host, TaskLoader } from "@skyloom/task";
import { checkDatasetTypes, checkSteps } from "./checks.ts";
import { readCommandLine } from "./command-line.ts";
import { overridesOf } from "./config-blocks.ts";
import { checkContracts } from "./contracts.ts";
import { connectTasks } from "./graph.ts";
import { locatePipeline } from "./locate.ts";
import type { Pipeline, TaskNode } from "./pipeline.ts";
import { readPipeline } from "./read-pipeline.ts";
import { selectLabels } from "./select.ts";
import { makeTaskNode } from "./task-node.ts";

export interface LoadPipelineOptions {
  readonly host: Host;
  readonly universe: Universe;
  /** Each `label:field=value` or `parameters:name=value`, as for `-c`. */
  readonly config?: readonly string[];
  /** Each `label:file.yaml`, as for `-C`. */
  readonly configFiles?: readonly string[];
}

/** Reads a pipeline, loads and configures its tasks, and checks all that can be checked without data. */
export async function loadPipeline(name: string, options: LoadPipelineOptions): Promise<Pipeline> {
  const { path, selection } = locatePipeline(name);
  const declaration = await readPipeline(path);
  if (declaration.tasks.size === 0) {
    throw new UserError("the pipeline has no tasks.", {
      where: name,
      hint: "List them under tasks:, or add imports:.",
    });
  }
  const commandLine = await readCommandLine(declaration, options.config ?? [], options.configFiles ?? []);
  const { parameters } = commandLine;
  const loader = new TaskLoader(options.host);
  for (const plugin of declaration.plugins) await loader.loadPlugin(plugin.text(), plugin.origin);

  const scope: Record<string, unknown> = {
    parameters: Object.fromEntries([...parameters].map(([key, { value }]) => [key, value])),
  };
  const check = (changes: object): void =>
    checkContracts(declaration.contracts, { ...scope, ...changes }, declaration.omitted);
  const nodes: TaskNode[] = [];
  for (const [label, { node, className = node, blocks, overrides, resources, repeat }] of declaration.tasks) {
    const loaded = await loader.loadTask(className.text(), className.origin);
    const read = (configBlocks: typeof blocks): ReturnType<typeof overridesOf> =>
      overridesOf(configBlocks, loaded.taskClass, parameters);
    const conditional = overrides.map(async ({ query, blocks: own }) => ({
      query: query.text(),
      where: query.origin.where,
      overrides: await read(own),
    }));
    const task = await makeTaskNode(loader, {
      label,
      where: node.origin.where,
      loaded,
      resources,
      repeat,
      conditional: await Promise.all(conditional),
      fromPipeline: await read(blocks),
      fromCommandLine: [
        ...(await read(commandLine.files.get(label) ?? [])),
        ...(commandLine.overrides.get(label) ?? []),
      ],
      checkVariant: ({ config }) => check({ [label]: config }),
    });
    scope[label] = task.base.task.config;
    nodes.push(task);
  }
  check({});
  const whole = connectTasks(nodes);
  checkDatasetTypes(whole.tasks, options.universe);
  checkSteps(declaration, whole, options.universe);

  const order = whole.tasks.map(({ label }) => label);
  const selected = selection === undefined ? new Set(order) : selectLabels(declaration, selection, order, name);
  const { tasks, graph } = connectTasks(whole.tasks.filter(({ label }) => selected.has(label)));
  const { description, instrument } = declaration;
  return { name, description, instrument, tasks, graph, loader, warnings: await warningsOf(tasks) };
}

/** Tries each conditional override too, so that a fault in one shows even if no data ID meets its condition today. */
async function warningsOf(tasks: readonly TaskNode[]): Promise<string[]> {
  const warnings = new Set<string>();
  for (const node of tasks) {
    const variants = [node.base];
    for (const index of node.conditions.keys()) variants.push(await node.variant(undefined, [index]));
    for (const warning of variants.flatMap(({ task }) => task.warnings)) warnings.add(`${node.label}: ${warning}`);
  }
  return [...warnings];
}
