import { UserError } from "@skyloom/base";
import { type DataId, type DimensionGroup, formatDataId } from "@skyloom/butler";
import type { InputPort, PortableTask } from "../keys/portable-task.ts";
import { joinByTime } from "./calibrations.ts";
import { compareDataIds, DataIdMap } from "./data-id-map.ts";
import { type Join, joinInput } from "./join.ts";
import { type Producer, productsFor } from "./products.ts";
import { InputSet, type Product } from "./quantum.ts";
import { CYCLE } from "./record-index.ts";
import type { Scope } from "./scope.ts";
import type { TaskPlan } from "./task-plan.ts";

const NO_PRODUCTS: readonly Product[] = [];

/** One input of a task, across all its quanta. */
class TaskInput {
  readonly #sets = new Map<readonly Product[], InputSet>();

  constructor(
    readonly port: InputPort,
    private readonly group: DimensionGroup,
    readonly join: Join,
    /** Whether no two quanta can share datasets, so that there is nothing to remember. */
    private readonly isExclusive: boolean,
  ) {}

  /** Whether it has a say in which quanta exist. */
  get drives(): boolean {
    return !this.port.prerequisite && !this.port.previous;
  }

  has(dataId: DataId): boolean {
    return Boolean(this.join.productsOf(dataId)?.length);
  }

  setFor(label: string, dataId: DataId): InputSet {
    const products = this.join.productsOf(dataId) ?? NO_PRODUCTS;
    let set = this.isExclusive ? undefined : this.#sets.get(products);
    if (!set) {
      set = new InputSet(this.port, this.group, this.port.multiple ? products : this.#onlyOne(label, dataId, products));
      if (!this.isExclusive) this.#sets.set(products, set);
    }
    return set;
  }

  /** Of several cycles of one dataset, the last stands for all. */
  #onlyOne(label: string, dataId: DataId, products: readonly Product[]): readonly Product[] {
    if (products.length <= 1) return products;
    const others = this.port.dimensions.filter((name) => name !== CYCLE);
    const rival = products.find((product) => compareDataIds(others, product.dataId, products[0].dataId) !== 0);
    if (!rival) return products.slice(-1);
    const { name, datasetType } = this.port;
    const examples = [products[0], rival].map((product) => formatDataId(product.dataId)).join("; ");
    throw new UserError(`${products.length} ${datasetType} datasets match ${formatDataId(dataId)}: ${examples}.`, {
      where: label,
      hint: `The input "${name}" takes one. Make it multiple, give the task more dimensions, or narrow --where.`,
    });
  }
}

/** What the chain last held of a task's own output, even if a failure has since hidden it. */
async function lastProducts(scope: Scope, { datasetType, dimensions }: InputPort): Promise<Product[]> {
  const collections = scope.path.searched;
  if (!scope.types.has(datasetType) || collections.length === 0) return [];
  const all = await scope.butler.queryDatasets(datasetType, { collections, findFirst: false });
  all.sort((a, b) => collections.indexOf(b.run) - collections.indexOf(a.run));
  const newest = DataIdMap.of(dimensions, all);
  const products = all.filter(
    (dataset) => newest.get(dataset.dataId) === dataset && scope.butler.datastore.has(dataset),
  );
  return products.sort((a, b) => compareDataIds(dimensions, a.dataId, b.dataId));
}

/** Joins each input to the task's data IDs, which have the dimensions of `group`. */
export async function joinInputs(
  scope: Scope,
  { node }: TaskPlan,
  group: DimensionGroup,
  base: PortableTask,
  producers: ReadonlyMap<string, Producer>,
): Promise<TaskInput[]> {
  const inputs: TaskInput[] = [];
  for (const [index, port] of base.inputs.entries()) {
    const { where, paddingArcsec } = node.inputs[index];
    const producer = producers.get(port.datasetType);
    const own = scope.group(port.dimensions);
    if (port.deferred) await scope.records.load(own);
    let products: Product[] = [];
    if (!port.previous) products = await productsFor(scope, port, where, producer);
    else if (!node.repeat) products = await lastProducts(scope, port);
    const plain = await joinInput(scope, group, port, products, paddingArcsec);
    const timed = port.prerequisite ? await joinByTime(scope, group, port, producer, plain) : undefined;
    inputs.push(
      new TaskInput(
        port,
        own,
        timed ?? plain,
        group.names.every((name) => own.has(name)),
      ),
    );
  }
  return inputs;
}

/** Data IDs among which are all of the task's. The inputs' own are used where they will do, which saves a query. */
async function candidatesFor(
  scope: Scope,
  group: DimensionGroup,
  required: readonly TaskInput[],
  driving: readonly TaskInput[],
): Promise<readonly DataId[]> {
  const [shortest] = required
    .flatMap(({ join }) => (join.leads ? [join.leads] : []))
    .sort((a, b) => a.length - b.length);
  if (shortest) return shortest;
  const isUnionOfLeads = required.length === 0 && driving.length > 0 && driving.every(({ join }) => join.leads);
  if (isUnionOfLeads) return driving.flatMap(({ join }) => join.leads ?? []);
  return group.names.length > 0 ? scope.dataIds(group.required, scope.where) : [{}];
}

/**
 * The data IDs that have every required input; if there are none, any optional one; and with no inputs at all, those
 * of the dimension records.
 */
export async function findDataIds(
  scope: Scope,
  group: DimensionGroup,
  inputs: readonly TaskInput[],
): Promise<DataId[]> {
  const driving = inputs.filter((input) => input.drives);
  const required = driving.filter(({ port }) => !port.optional);
  const qualifies = (dataId: DataId): boolean =>
    required.length > 0 || driving.length === 0
      ? required.every((input) => input.has(dataId))
      : driving.some((input) => input.has(dataId));
  const seen = new DataIdMap<boolean>(group.required);
  const dataIds: DataId[] = [];
  for (const candidate of await candidatesFor(scope, group, required, driving)) {
    if (seen.has(candidate)) continue;
    seen.set(candidate, true);
    if (qualifies(candidate)) dataIds.push(group.project(candidate));
  }
  return dataIds.sort((a, b) => compareDataIds(group.required, a, b));
}
