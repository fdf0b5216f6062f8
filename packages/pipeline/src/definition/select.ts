import { suggest, UserError } from "@skyloom/base";
import type { PipelineDeclaration } from "./declaration.ts";

/** The labels that a label or a subset's name stands for. */
export function labelsNamed(
  pipeline: Pick<PipelineDeclaration, "tasks" | "subsets">,
  name: string,
  where: string,
): readonly string[] {
  const labels = pipeline.tasks.has(name) ? [name] : pipeline.subsets.get(name);
  if (labels) return labels;
  const hint = suggest(name, [...pipeline.tasks.keys(), ...pipeline.subsets.keys()]);
  throw new UserError(`there is no task or subset "${name}".`, { where, hint });
}

/** The labels in `a,b` or `a..b`. A range follows `order`, includes both ends, and may be open at either. */
export function selectLabels(
  pipeline: PipelineDeclaration,
  selection: string,
  order: readonly string[],
  where: string,
): Set<string> {
  const positions = (name: string): number[] => labelsNamed(pipeline, name, where).map((label) => order.indexOf(label));
  const expand = (term: string): readonly string[] => {
    const [from, to] = term.split("..", 2).map((name) => name.trim());
    if (to === undefined) return labelsNamed(pipeline, from, where);
    const first = from === "" ? 0 : Math.min(...positions(from));
    const last = to === "" ? order.length : Math.max(...positions(to));
    if (first > last) throw new UserError(`"${from}" runs after "${to}".`, { where, hint: `Write ${to}..${from}.` });
    return order.slice(first, last + 1);
  };
  return new Set(selection.split(",").flatMap(expand));
}

/** The pipeline with only these tasks. Subsets and steps keep those of their tasks that remain. */
export function keepOnly(pipeline: PipelineDeclaration, labels: ReadonlySet<string>): PipelineDeclaration {
  const dropped = [...pipeline.tasks.keys()].filter((label) => !labels.has(label));
  const trimmed = [...pipeline.subsets].map(
    ([name, members]) => [name, members.filter((label) => labels.has(label))] as const,
  );
  const subsets = new Map(trimmed.filter(([, members]) => members.length > 0));
  return {
    ...pipeline,
    tasks: new Map([...pipeline.tasks].filter(([label]) => labels.has(label))),
    omitted: new Set([...pipeline.omitted, ...dropped]),
    subsets,
    steps: pipeline.steps.filter(({ label }) => subsets.has(label.text())),
  };
}
