import { closestName, UserError } from "@skyloom/base";
import { decidingInputs, type InputPort } from "../keys/portable-task.ts";
import type { Planner } from "../planner/planner.ts";
import { allOf, type Scope } from "../planner/scope.ts";
import type { TaskPlan } from "../planner/task-plan.ts";

/** The count of an input's datasets after each thing that narrows it, down to the first that leaves none. */
async function stepsOfInput(
  scope: Scope,
  port: InputPort,
  ownCondition: string | undefined,
): Promise<[string[], number]> {
  const { butler, path, types, where } = scope;
  const type = port.datasetType;
  if (!types.has(type)) {
    const closest = closestName(type, types.keys());
    return [[`${type}: the repo has no such dataset type${closest ? ` (it has "${closest}")` : ""}`], 0];
  }
  const searched = path.inputs.join(", ");
  let count = (await scope.datasets(type, path.searched, undefined)).length;
  const steps = [`${type}: ${count} in ${searched}`];
  const conditions = [ownCondition, where].filter((condition) => condition !== undefined);
  for (const [index, condition] of conditions.entries()) {
    if (count === 0) break;
    const query = { where: allOf(conditions.slice(0, index + 1)), bind: scope.bind, collections: path.searched };
    count = (await scope.datasets(type, path.searched, query.where)).length;
    steps.push(`${type}: ${count} where ${condition.replaceAll("\n", "")}`);
    if (count > 0) continue;
    const detail = await butler.explainEmpty(type, query);
    if (detail.length > 2) steps.push(...detail.slice(1).map((step) => `  ${step.count} left by ${step.condition}`));
  }
  return [steps, count];
}

/** Why a task has no quanta, a step to a line. */
export async function stepsToNothing({ scope, producers, variants }: Planner, plan: TaskPlan): Promise<string[]> {
  const { node, group } = plan;
  const lines: string[] = [];
  let isExplained = false;
  const { inputs } = await variants.base(node);
  const deciding = decidingInputs(inputs);
  for (const [index, port] of inputs.entries()) {
    if (!deciding.includes(port)) continue;
    const producer = producers.get(port.datasetType)?.plan;
    const [steps, count] = producer
      ? [[`${port.datasetType}: ${producer.counts.total} from ${producer.label}`], producer.counts.total]
      : await stepsOfInput(scope, port, node.inputs[index].where);
    lines.push(...steps);
    isExplained ||= count === 0;
  }
  if (isExplained) return lines;
  const dimensions = `(${group.required.join(", ")})`;
  const dataIds = await scope.dataIds(group.required, scope.where);
  const counted = `${dataIds.length} data IDs of ${dimensions}${scope.where ? ` where ${scope.where.replaceAll("\n", "")}` : ""}`;
  return [...lines, counted, ...(dataIds.length > 0 ? ["0 of them have all these inputs"] : [])];
}

export async function refuseEmptyPlan(planner: Planner): Promise<never> {
  const { graph, name } = planner.pipeline;
  const lines: string[] = [];
  for (const plan of planner.plans.filter(({ label }) => graph.inDegree(label) === 0 || planner.plans.length <= 8)) {
    const steps = await stepsToNothing(planner, plan);
    lines.push(`${plan.label}:`, ...steps.map((step) => `  ${step}`));
  }
  const mend = planner.scope.where
    ? "Loosen the query, or ingest the data."
    : "Ingest the data, or name their collection with -i.";
  throw new UserError(`the plan is empty: ${name} has no data to work on.`, { hint: [...lines, mend].join("\n  ") });
}
