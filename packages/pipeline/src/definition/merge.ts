import { resolve } from "node:path";
import type { PipelineDeclaration, TaskDeclaration } from "./declaration.ts";
import type { YamlNode } from "./yaml-node.ts";

export const EMPTY_PIPELINE: PipelineDeclaration = {
  description: "",
  plugins: [],
  parameters: new Map(),
  tasks: new Map(),
  omitted: new Set(),
  subsets: new Map(),
  steps: [],
  contracts: [],
};

/** Two imports may bring the same file. Each file is read once, so what they share is the very same objects. */
const union = <T>(first: readonly T[], second: readonly T[]): T[] => [...new Set([...first, ...second])];

function classKey(className: YamlNode): string {
  const text = className.text();
  return text.startsWith(".") ? resolve(className.origin.folder, text) : text;
}

function changesClass(earlier: TaskDeclaration, later: TaskDeclaration): boolean {
  return !!earlier.className && !!later.className && classKey(earlier.className) !== classKey(later.className);
}

/** A label declared again adds to what it had. With another class, it starts afresh. */
export function redeclare(earlier: TaskDeclaration | undefined, later: TaskDeclaration): TaskDeclaration {
  if (!earlier || changesClass(earlier, later)) return later;
  return {
    node: earlier.node,
    className: earlier.className,
    blocks: union(earlier.blocks, later.blocks),
    overrides: union(earlier.overrides, later.overrides),
    resources: { ...earlier.resources, ...later.resources },
    repeat: later.repeat ?? earlier.repeat,
  };
}

/** Adds the pipeline that `importNode` brings to those imported before it. */
export function mergeImport(
  into: PipelineDeclaration,
  imported: PipelineDeclaration,
  importNode: YamlNode,
): PipelineDeclaration {
  if (into.instrument && imported.instrument && into.instrument !== imported.instrument) {
    const what = `this import is for ${imported.instrument}, but an earlier one is for ${into.instrument}.`;
    importNode.refuse(what, "A pipeline is for one instrument. Give the import instrument: None to lift its own.");
  }
  const tasks = new Map(into.tasks);
  for (const [label, task] of imported.tasks) {
    const earlier = tasks.get(label);
    if (earlier && changesClass(earlier, task)) {
      const what = `"${label}" is one task at ${earlier.node.origin.where} and another at ${task.node.origin.where}.`;
      importNode.refuse(what, `Give one of the imports exclude: [${label}].`);
    }
    tasks.set(label, redeclare(earlier, task));
  }
  const subsets = new Map(into.subsets);
  for (const [name, members] of imported.subsets) subsets.set(name, union(subsets.get(name) ?? [], members));
  return {
    description: "",
    instrument: into.instrument ?? imported.instrument,
    plugins: union(into.plugins, imported.plugins),
    parameters: new Map([...into.parameters, ...imported.parameters]),
    tasks,
    omitted: new Set([...into.omitted, ...imported.omitted]),
    subsets,
    steps: union(into.steps, imported.steps),
    contracts: union(into.contracts, imported.contracts),
  };
}
