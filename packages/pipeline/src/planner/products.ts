import type { DataId, DatasetRef } from "@skyloom/butler";
import type { ResolvedOutput } from "../definition/index.ts";
import type { InputPort } from "../keys/portable-task.ts";
import { compareDataIds, DataIdMap } from "./data-id-map.ts";
import type { Product, Quantum } from "./quantum.ts";
import { CYCLE } from "./record-index.ts";
import { allOf, type Scope } from "./scope.ts";
import type { TaskPlan } from "./task-plan.ts";

/** The task of this pipeline that writes a dataset type. */
export interface Producer {
  readonly plan: TaskPlan;
  readonly output: ResolvedOutput;
}

/** Finds the quantum that answers for a product. One that repeats answers for all cycles, however many there were. */
export function quantaByProduct({ group, node, quanta }: TaskPlan): DataIdMap<Quantum> {
  return DataIdMap.of(node.repeat ? group.required.filter((name) => name !== CYCLE) : group.required, quanta);
}

/** A task chooses the data IDs of a `multiple` output. Until it has, each that it might choose stands in. */
async function itemsOf(scope: Scope, { plan, output }: Producer): Promise<Product[]> {
  const products: Product[] = [];
  const unknown = plan.quanta.filter((quantum) => !quantum.hasEnded || quantum.hasFailed);
  for (const quantum of plan.quanta) {
    for (const file of quantum.outputs) {
      if (file.output === output.name && file.dataId) products.push({ ...file, dataId: file.dataId });
    }
  }
  if (unknown.length === 0) return products;
  const makers = DataIdMap.of(plan.group.required, unknown);
  for (const dataId of await scope.dataIds(output.dimensions, scope.where)) {
    const maker = makers.get(dataId);
    if (maker) products.push({ dataId, maker, output: output.name });
  }
  return products;
}

async function plannedProducts(scope: Scope, producer: Producer, where: string | undefined): Promise<Product[]> {
  const { plan, output } = producer;
  // A cycle with no work leaves the one before it as the last.
  const makers = plan.node.repeat ? plan.quanta.filter((q) => q.state !== "noWork" || !q.dataId[CYCLE]) : plan.quanta;
  const products = output.multiple
    ? await itemsOf(scope, producer)
    : makers.map((maker) => ({ dataId: maker.dataId, maker, output: output.name }));
  // The quanta of a task already meet the run's own condition.
  if (where === undefined || (where === scope.where && !output.multiple)) return products;
  const { required } = scope.group(output.dimensions);
  const dimensions = plan.node.repeat ? required.filter((name) => name !== CYCLE) : required;
  const allowed = DataIdMap.ofDataIds(dimensions, await scope.dataIds(dimensions, where));
  return products.filter(({ dataId }) => allowed.has(dataId));
}

/** Those of a producer's dataset type that this run neither replaces nor hides. */
export function leftStanding(datasets: readonly DatasetRef[], { plan }: Producer): DatasetRef[] {
  if (datasets.length === 0) return [];
  const planned = quantaByProduct(plan);
  return datasets.filter(({ id, dataId }) => !planned.has(dataId) && !plan.orphans.has(id));
}

/** All that an input can draw on, in order: what this run makes, and what the repo holds beside that. */
export async function productsFor(
  scope: Scope,
  port: InputPort,
  ownCondition: string | undefined,
  producer: Producer | undefined,
): Promise<Product[]> {
  const where = port.prerequisite ? ownCondition : allOf([scope.where, ownCondition]);
  const existing = await scope.datasets(port.datasetType, scope.path.searched, where);
  let products: Product[] = [...existing];
  if (producer) {
    // Earlier products of this chain are outside the run's data; a prerequisite is not bound by that.
    const usable = port.prerequisite ? existing : existing.filter(({ run }) => !scope.path.ownRuns.has(run));
    products = (await plannedProducts(scope, producer, where)).concat(leftStanding(usable, producer));
  }
  const byDataId = (a: { dataId: DataId }, b: { dataId: DataId }): number =>
    compareDataIds(port.dimensions, a.dataId, b.dataId);
  return products.sort(byDataId);
}
