import type { DatasetRef, InputList } from "@skyloom/butler";
import type { PipelineTaskClass } from "@skyloom/task";
import { resolveConnections } from "../definition/index.ts";
import { newestByKey } from "../provenance/quantum-record.ts";
import { DataIdMap } from "./data-id-map.ts";
import type { PlanningContext } from "./plan-task.ts";
import { leftStanding } from "./products.ts";
import type { TaskPlan } from "./task-plan.ts";

/** Whether none of an input's datasets is to be had any more. */
async function hasGone({ scope, producers }: PlanningContext, { datasetType, datasets }: InputList): Promise<boolean> {
  const type = scope.types.get(datasetType);
  if (!type || datasets.length === 0 || type.isCalibration) return false;
  const orphans = producers.get(datasetType)?.plan.orphans;
  const shown = await scope.shownByDataId(type);
  return datasets.every(({ dataId }) => {
    const dataset = shown.get(dataId);
    return !dataset || orphans?.has(dataset.id);
  });
}

/**
 * Products of the output chain that no quantum of this run answers for, and that a fresh repo would not have. In a
 * run over part of the data, one may simply lie outside it, so it stays unless what it was made from has gone.
 */
async function findOrphans(context: PlanningContext, unplanned: readonly DatasetRef[]): Promise<DatasetRef[]> {
  const { scope } = context;
  const made = unplanned.filter(({ run, quantumKey }) => quantumKey && scope.path.ownRuns.has(run));
  if (scope.isWhole || made.length === 0) return made;
  const records = await newestByKey(
    scope.butler,
    made.map(({ quantumKey }) => quantumKey),
  );
  const orphans: DatasetRef[] = [];
  for (const dataset of made) {
    const lists = Object.values(records.get(dataset.quantumKey ?? "")?.inputs ?? {});
    if ((await Promise.all(lists.map((list) => hasGone(context, list)))).includes(true)) orphans.push(dataset);
  }
  return orphans;
}

/** The dataset types that a task would also write, if each field that a `when` names were true. */
async function switchedOffTypes({ pipeline, producers }: PlanningContext, { node }: TaskPlan): Promise<string[]> {
  const { task } = node.base;
  const switches = Object.values((task.taskClass as PipelineTaskClass).definition.outputs).map(({ when }) => when);
  const settings = task.settings.map((one) =>
    one.kind === "value" && switches.includes(one.path) ? { ...one, value: true } : one,
  );
  const { outputs } = await resolveConnections(pipeline.loader, { ...task, settings }, node.where);
  return outputs.map(({ datasetType }) => datasetType).filter((type) => !producers.has(type));
}

/** Notes what the output chain holds of a task's outputs, once the task's quanta are known. */
export async function findEarlierProducts(context: PlanningContext, plan: TaskPlan): Promise<void> {
  const { scope } = context;
  for (const output of plan.node.outputs) {
    const inScope = await scope.datasets(output.datasetType, scope.path.shown, scope.where);
    // A quantum answers for all its products, even those of a multiple output that `where` would leave out.
    const datasets = output.multiple ? await scope.datasets(output.datasetType, scope.path.shown, undefined) : inScope;
    plan.shown.set(output.name, { datasets, byQuantum: DataIdMap.grouping(plan.group.required, datasets) });
    for (const orphan of await findOrphans(context, leftStanding(inScope, { plan, output }))) {
      plan.orphans.add(orphan.id);
    }
  }
  for (const type of await switchedOffTypes(context, plan)) {
    plan.switchedOff = plan.switchedOff.concat(await scope.datasets(type, scope.path.shown, undefined));
  }
}
