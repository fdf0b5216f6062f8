import { UserError } from "@skyloom/base";
import { type DataId, type DimensionGroup, formatDataId } from "@skyloom/butler";
import type { Pipeline } from "../definition/index.ts";
import type { InputPort } from "../keys/portable-task.ts";
import { DataIdMap } from "./data-id-map.ts";
import type { Producer } from "./products.ts";
import { InputSet, type Product, Quantum } from "./quantum.ts";
import { CYCLE, dataIdOfRecord } from "./record-index.ts";
import type { Scope } from "./scope.ts";
import { findDataIds, joinInputs } from "./task-inputs.ts";
import type { TaskPlan } from "./task-plan.ts";
import type { Variants } from "./variants.ts";

export interface PlanningContext {
  readonly pipeline: Pipeline;
  readonly scope: Scope;
  readonly variants: Variants;
  /** By dataset type. */
  readonly producers: ReadonlyMap<string, Producer>;
}

/** Where earlier tasks have declared a dimension's records, only those count: the repo may hold others of old. */
function keepDeclared(group: DimensionGroup, ancestors: readonly TaskPlan[], all: DataId[]): DataId[] {
  const declarers = ancestors
    .filter(({ node }) => node.outputs.some(({ records }) => records))
    .flatMap((p) => p.quanta);
  let dataIds = all;
  for (const element of group.elements) {
    const records = declarers.flatMap(({ declared }) => declared?.[element.name] ?? []);
    if (records.length === 0) continue;
    const declared = DataIdMap.ofDataIds(
      element.keys,
      records.map((record) => dataIdOfRecord(element, record)),
    );
    dataIds = dataIds.filter((dataId) => declared.has(dataId));
  }
  return dataIds;
}

function missingPrerequisite(scope: Scope, { plan, dataId }: Quantum, port: InputPort): string {
  const type = scope.types.get(port.datasetType);
  if (type?.isCalibration) {
    return `no ${type.name} is certified for its time.\n  Make one, or widen a validity range with skyloom certify.`;
  }
  if (scope.group(port.dimensions).spatial.size === 0 || plan.group.spatial.size === 0) {
    return `its prerequisite ${port.datasetType} is missing.\n  Ingest or make one for ${formatDataId(dataId)}.`;
  }
  const records = Object.values(scope.records.recordsOf(plan.group, dataId));
  const [ra, dec] = records.findLast(({ region }) => region)?.region?.[0] ?? [];
  if (ra === undefined || dec === undefined) {
    return `its place on the sky is not known, so no ${port.datasetType} can be found.\n  Ingest it with a WCS or a pointing.`;
  }
  const place = `RA ${ra.toFixed(2)}, Dec ${dec.toFixed(2)}`;
  return `no part of ${port.datasetType} overlaps its field, near ${place}.\n  Check its pointing, or ingest data that cover it.`;
}

/** Notes a prerequisite that a quantum lacks. One that the repo has never had stops the whole run. */
function checkPrerequisites({ scope, producers }: PlanningContext, quantum: Quantum): void {
  const port = quantum.inputs.find(
    ({ port, products }) => port.prerequisite && !port.optional && !products.length,
  )?.port;
  if (!port) return;
  if (!scope.types.has(port.datasetType) && !producers.has(port.datasetType)) {
    throw new UserError(
      `the repo has no ${port.datasetType || port.storageClass}, which the input "${port.name}" needs.`,
      {
        where: quantum.plan.label,
        hint: "Ingest it (see skyloom ingest --help), or run the pipeline that makes it.",
      },
    );
  }
  quantum.lack = missingPrerequisite(scope, quantum, port);
}

/** Adds a task's quanta to its plan: for a task that repeats, those of the first cycle. */
export async function planTask(
  context: PlanningContext,
  plan: TaskPlan,
  ancestors: readonly TaskPlan[],
): Promise<Quantum[]> {
  const { scope, variants, producers } = context;
  const { node, label } = plan;
  const base = await variants.base(node);
  const isGivenCycles = base.inputs.some((port) => !port.previous && port.dimensions.includes(CYCLE));
  const countsCycles = plan.group.has(CYCLE) && (node.repeat !== undefined || !isGivenCycles);
  const group = countsCycles ? scope.group(plan.group.required.filter((name) => name !== CYCLE)) : plan.group;
  await scope.records.load(plan.group);
  const inputs = await joinInputs(scope, plan, group, base, producers);
  const found = keepDeclared(group, ancestors, await findDataIds(scope, group, inputs));
  const dataIds = countsCycles ? found.map((dataId) => plan.group.project({ ...dataId, [CYCLE]: 0 })) : found;
  const tasks = await variants.of(plan, dataIds);
  const inputsByName = Object.fromEntries(inputs.map((input) => [input.port.name, input]));
  return dataIds.map((dataId, index) => {
    const sets = tasks[index].inputs.map(({ name }) => inputsByName[name].setFor(label, dataId));
    const quantum = new Quantum(plan, tasks[index], dataId, sets);
    plan.add(quantum);
    checkPrerequisites(context, quantum);
    return quantum;
  });
}

function productsOfCycle(last: Quantum, { datasetType }: InputPort): Product[] {
  const output = last.task.outputs.find((port) => port.datasetType === datasetType)?.name;
  const files = last.outputs.filter((file) => file.output === output);
  return files.map((file) => ({ ...file, dataId: file.dataId ?? last.dataId }));
}

/** Adds the next cycle for each of `unfinished`, with the same inputs but for its own products. */
export async function planNextCycle(
  { scope, variants }: PlanningContext,
  plan: TaskPlan,
  unfinished: readonly Quantum[],
): Promise<Quantum[]> {
  const dataIds = unfinished.map(({ dataId }) => ({ ...dataId, [CYCLE]: Number(dataId[CYCLE]) + 1 }));
  const tasks = await variants.of(plan, dataIds);
  return unfinished.map((last, index) => {
    const sets = tasks[index].inputs.map((port) => {
      const same = port.previous ? undefined : last.inputs.find((set) => set.port.name === port.name);
      return same ?? new InputSet(port, scope.group(port.dimensions), productsOfCycle(last, port));
    });
    const quantum = new Quantum(plan, tasks[index], dataIds[index], sets);
    plan.add(quantum);
    return quantum;
  });
}
