import type { DataId, DimensionGroup, SkyPolygon } from "@skyloom/butler";
import type { InputPort } from "../keys/portable-task.ts";
import { compareDataIds, DataIdMap } from "./data-id-map.ts";
import type { Product } from "./quantum.ts";
import type { Scope } from "./scope.ts";

/** How one input's datasets fall to a task's data IDs. */
export interface Join {
  /** In order. Data IDs that get the same datasets get the same array, where that is cheap to know. */
  productsOf(dataId: DataId): readonly Product[] | undefined;
  /** Data IDs that hold all of the task's dimensions, and among which are all that have this input. */
  readonly leads?: readonly DataId[];
}

const includesAll = (outer: DimensionGroup, inner: DimensionGroup): boolean =>
  inner.names.every((name) => outer.has(name));

/** Whether it takes more than equal values to relate two groups: an overlap on the sky, or a relation's table. */
function needsRegistry(scope: Scope, task: DimensionGroup, input: DimensionGroup): boolean {
  if (includesAll(task, input) || includesAll(input, task)) return false;
  const both = scope.group([...task.names, ...input.names]);
  const isWithin = (group: DimensionGroup): boolean =>
    [...both.spatial.values()].every((e) => group.elements.includes(e));
  if (both.spatial.size > 1 && !isWithin(task) && !isWithin(input)) return true;
  return both.elements.some((e) => e.alwaysJoin && !task.elements.includes(e) && !input.elements.includes(e));
}

function joinByValues(task: DimensionGroup, input: DimensionGroup, products: readonly Product[], scope: Scope): Join {
  const shared = scope.group(task.names.filter((name) => input.has(name)));
  const groups = DataIdMap.grouping(shared.required, products);
  const leads = includesAll(input, task) ? products.map(({ dataId }) => dataId) : undefined;
  return { productsOf: (dataId) => groups.get(dataId), leads };
}

async function joinInRegistry(
  scope: Scope,
  task: DimensionGroup,
  port: InputPort,
  products: readonly Product[],
  paddingArcsec: number | undefined,
): Promise<Join> {
  const where = port.prerequisite ? undefined : scope.where;
  const pairs = await scope.dataIds([...task.required, ...port.dimensions], where, paddingArcsec);
  pairs.sort((a, b) => compareDataIds(port.dimensions, a, b));
  const byDataId = DataIdMap.of(port.dimensions, products);
  const groups = new DataIdMap<Product[]>(task.required);
  const leads: DataId[] = [];
  for (const pair of pairs) {
    const product = byDataId.get(pair);
    if (!product) continue;
    groups.append(pair, product);
    leads.push(pair);
  }
  return { productsOf: (dataId) => groups.get(dataId), leads };
}

/** Looks up shards by the pixels that cover each quantum's own region, whatever else the repo covers. */
async function joinByPixels(
  scope: Scope,
  task: DimensionGroup,
  { dimensions: [pixel] }: InputPort,
  products: readonly Product[],
  paddingArcsec = 0,
): Promise<Join> {
  const { ConvexPolygon, htmCover } = await import("@skyloom/sky");
  const level = scope.butler.universe.element(pixel).htmLevel ?? 0;
  const shards = new Map(products.map((product) => [product.dataId[pixel], product]));
  const finestFirst = task.storedElements.filter(({ spatialFamily }) => spatialFamily).reverse();
  const regionOf = (dataId: DataId): SkyPolygon | null | undefined =>
    finestFirst.map(({ name }) => scope.records.find(name, dataId)?.region).find((region) => region);
  return {
    productsOf(dataId) {
      const corners = regionOf(dataId)?.map(([ra, dec]) => ({ ra, dec }));
      if (!corners) return undefined;
      const region = ConvexPolygon.hull(corners);
      const pixels = [...htmCover(paddingArcsec > 0 ? region.padded(paddingArcsec) : region, level)];
      return pixels.sort((a, b) => a - b).flatMap((id) => shards.get(id) ?? []);
    },
  };
}

export async function joinInput(
  scope: Scope,
  task: DimensionGroup,
  port: InputPort,
  products: readonly Product[],
  paddingArcsec: number | undefined,
): Promise<Join> {
  const input = scope.group(port.dimensions);
  if (products.length === 0) return { productsOf: () => undefined, leads: [] };
  if (!needsRegistry(scope, task, input)) return joinByValues(task, input, products, scope);
  const isPixels = input.elements.length === 1 && input.storedElements.length === 0;
  const hasOwnRegion = task.spatial.size === 1 && task.storedElements.some(({ spatialFamily }) => spatialFamily);
  if (port.prerequisite && isPixels && hasOwnRegion) return joinByPixels(scope, task, port, products, paddingArcsec);
  return joinInRegistry(scope, task, port, products, paddingArcsec);
}
