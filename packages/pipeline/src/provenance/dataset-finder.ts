import type { Butler, DataId, DatasetRef } from "@skyloom/butler";
import { DataIdMap } from "../planner/data-id-map.ts";
import type { Condition } from "../planner/scope.ts";

/** Past this many look-ups of one dataset type, it is quicker to read them all. */
const MAX_SINGLE_QUERIES = 50;

/** Finds the datasets that provenance names, in whatever run they now are. */
export class DatasetFinder {
  readonly #queries = new Map<string, number>();
  readonly #whole = new Map<string, DataIdMap<DatasetRef[]>>();

  constructor(private readonly butler: Butler) {}

  async find(datasetType: string, dataId: DataId, sha256: string): Promise<DatasetRef[]> {
    return (await this.#withDataId(datasetType, dataId)).filter((dataset) => dataset.sha256 === sha256);
  }

  async #withDataId(datasetType: string, dataId: DataId): Promise<readonly DatasetRef[]> {
    const whole = this.#whole.get(datasetType);
    if (whole) return whole.get(dataId) ?? [];
    const type = await this.butler.findDatasetType(datasetType);
    if (!type) return [];
    const everywhere = { collections: "*", findFirst: false };
    const count = (this.#queries.get(datasetType) ?? 0) + 1;
    this.#queries.set(datasetType, count);
    if (count <= MAX_SINGLE_QUERIES) {
      const required = Object.fromEntries(type.dimensions.map((name) => [name, dataId[name]]));
      return this.butler.queryDatasets(datasetType, { ...everywhere, dataId: required });
    }
    const all = DataIdMap.grouping(type.dimensions, await this.butler.queryDatasets(datasetType, everywhere));
    this.#whole.set(datasetType, all);
    return all.get(dataId) ?? [];
  }
}

/** The datasets that pipelines made, among all that these collections answer with. */
export async function productsIn(
  butler: Butler,
  collections: readonly string[],
  { where, bind }: Condition,
  types?: ReadonlySet<string>,
): Promise<DatasetRef[]> {
  let products: DatasetRef[] = [];
  for (const { name } of await butler.queryDatasetTypes()) {
    if (types && !types.has(name)) continue;
    const datasets = await butler.queryDatasets(name, { collections, where, bind });
    products = products.concat(datasets.filter(({ quantumKey }) => quantumKey));
  }
  return products;
}
