import { isMapping, suggest } from "@skyloom/base";
import { field } from "@skyloom/task";
import type { ContractDeclaration, PipelineDeclaration, StepDeclaration, TaskDeclaration } from "./declaration.ts";
import { locatePipeline } from "./locate.ts";
import { EMPTY_PIPELINE, mergeImport, redeclare } from "./merge.ts";
import { checkLabel, parseTask, readValue } from "./parse-task.ts";
import { keepOnly, labelsNamed, selectLabels } from "./select.ts";
import { displayPath, YamlNode } from "./yaml-node.ts";

const MAX_IMPORT_DEPTH = 32;
const TOP_LEVEL_KEYS = [
  "description",
  "instrument",
  "plugins",
  "parameters",
  "imports",
  "tasks",
  "subsets",
  "steps",
  "contracts",
] as const;
const IMPORT_KEYS = ["location", "include", "exclude", "instrument", "importContracts", "importSteps"] as const;

/** Reads a pipeline file with all that it imports. */
export function readPipeline(path: string): Promise<PipelineDeclaration> {
  return new PipelineReader().read(path, []);
}

class PipelineReader {
  readonly #done = new Map<string, PipelineDeclaration>();

  async read(path: string, importers: readonly string[]): Promise<PipelineDeclaration> {
    const known = this.#done.get(path);
    if (known) return known;
    const keys = (await YamlNode.read(path)).fields(TOP_LEVEL_KEYS);
    let imported = EMPTY_PIPELINE;
    for (const node of keys.imports?.items() ?? []) {
      imported = mergeImport(imported, await this.#readImport(node, [...importers, path]), node);
    }
    const tasks = withTasks(imported.tasks, keys.tasks);
    const pipeline: PipelineDeclaration = {
      description: keys.description?.text() ?? "",
      instrument: keys.instrument?.text() ?? imported.instrument,
      plugins: [...imported.plugins, ...(keys.plugins?.items() ?? [])],
      parameters: new Map([...imported.parameters, ...(keys.parameters?.entries() ?? [])]),
      tasks,
      omitted: new Set([...imported.omitted].filter((label) => !tasks.has(label))),
      subsets: withSubsets(imported.subsets, tasks, keys.subsets),
      steps: keys.steps?.items().map(parseStep) ?? imported.steps,
      contracts: [...imported.contracts, ...(keys.contracts?.items().map(parseContract) ?? [])],
    };
    this.#done.set(path, pipeline);
    return pipeline;
  }

  async #readImport(node: YamlNode, importers: readonly string[]): Promise<PipelineDeclaration> {
    const keys = isMapping(node.value) ? node.fields(IMPORT_KEYS) : { location: node };
    const location = keys.location ?? node.refuse("an import needs a location.", "Write - location: other.yaml.");
    const { path, selection } = locatePipeline(expandVariables(location), location.origin);
    if (importers.includes(path)) {
      const circle = [...importers.slice(importers.indexOf(path)), path].map(displayPath).join(" -> ");
      node.refuse(`the imports form a cycle: ${circle}.`, "Move what they share into a file of its own.");
    }
    if (importers.length > MAX_IMPORT_DEPTH) node.refuse(`imports are nested more than ${MAX_IMPORT_DEPTH} deep.`);
    if (keys.include && keys.exclude) node.refuse("an import has both include and exclude.", "Keep one.");

    const whole = await this.read(path, importers);
    const order = [...whole.tasks.keys()];
    const named = (list: YamlNode): string[] =>
      list.items().flatMap((item) => labelsNamed(whole, item.text(), item.origin.where));
    const selected = selection === undefined ? order : [...selectLabels(whole, selection, order, node.origin.where)];
    const included = keys.include ? named(keys.include) : order;
    const excluded = keys.exclude ? named(keys.exclude) : [];
    const kept = keepOnly(
      whole,
      new Set(selected.filter((label) => included.includes(label) && !excluded.includes(label))),
    );
    const isWanted = (name: "importContracts" | "importSteps"): boolean =>
      !keys[name] || readValue(keys[name], name, field.boolean({ doc: name }));
    const instrument = keys.instrument?.text() ?? kept.instrument;
    return {
      ...kept,
      instrument: instrument === "None" ? undefined : instrument,
      contracts: isWanted("importContracts") ? kept.contracts : [],
      steps: isWanted("importSteps") ? kept.steps : [],
    };
  }
}

/** Rubin's pipelines find each other through variables such as `$DRP_PIPE_DIR`. */
function expandVariables(location: YamlNode): string {
  return location.text().replace(/\$\{(\w+)\}|^\$(\w+)/g, (_, braced: string | undefined, bare: string) => {
    const name = braced ?? bare;
    return (
      process.env[name] ?? location.refuse(`the environment variable ${name} is not set.`, "Set it, or write the path.")
    );
  });
}

function withTasks(imported: PipelineDeclaration["tasks"], node: YamlNode | undefined): Map<string, TaskDeclaration> {
  const tasks = new Map(imported);
  for (const [label, entry] of node?.entries() ?? []) {
    checkLabel(label, entry);
    const task = redeclare(tasks.get(label), parseTask(entry));
    if (!task.className) {
      const hint = imported.size > 0 ? suggest(label, imported.keys()) : "Add class: under it.";
      entry.refuse(`"${label}" has no class, and no imported task has that label.`, hint);
    }
    tasks.set(label, task);
  }
  return tasks;
}

function withSubsets(
  imported: PipelineDeclaration["subsets"],
  tasks: PipelineDeclaration["tasks"],
  node: YamlNode | undefined,
): Map<string, readonly string[]> {
  const subsets = new Map(imported);
  for (const [name, entry] of node?.entries() ?? []) {
    checkLabel(name, entry);
    if (tasks.has(name)) entry.refuse(`"${name}" names both a task and a subset.`, "Rename one.");
    const list = isMapping(entry.value) ? entry.fields(["subset", "description"]).subset : entry;
    const members = (list ?? entry.refuse(`the subset "${name}" lists no tasks.`, "Add subset: [a, b].")).items();
    subsets.set(
      name,
      members.flatMap((member) => labelsNamed({ tasks, subsets }, member.text(), member.origin.where)),
    );
  }
  return subsets;
}

function parseStep(node: YamlNode): StepDeclaration {
  if (!isMapping(node.value)) return { label: node, dimensions: [] };
  const keys = node.fields(["label", "dimensions", "sharding_dimensions"]);
  const names = (keys.dimensions ?? keys.sharding_dimensions)?.items().flatMap((item) => item.text().split(/, */));
  return { label: keys.label ?? node.refuse("a step needs a label.", "Name a subset."), dimensions: names ?? [] };
}

function parseContract(node: YamlNode): ContractDeclaration {
  if (!isMapping(node.value)) return { expression: node };
  const { contract, msg } = node.fields(["contract", "msg"]);
  return {
    expression: contract ?? node.refuse("contract: is missing.", "Write - contract: a.x == b.x."),
    message: msg?.text(),
  };
}
