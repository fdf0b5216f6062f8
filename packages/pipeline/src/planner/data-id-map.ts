import type { DataId, DimensionValue } from "@skyloom/butler";

type Level = Map<DimensionValue | undefined, unknown>;

/** Values by what a data ID has for some dimensions. A tree of maps, so that a look-up builds no key. */
export class DataIdMap<T> {
  readonly #root: Level = new Map();
  readonly #branches: readonly string[];
  readonly #leaf: string;

  constructor(dimensions: readonly string[]) {
    this.#branches = dimensions.slice(0, -1);
    // With no dimensions, every data ID has the same missing value here.
    this.#leaf = dimensions.at(-1) ?? "";
  }

  static of<T extends { readonly dataId: DataId }>(dimensions: readonly string[], items: Iterable<T>): DataIdMap<T> {
    const map = new DataIdMap<T>(dimensions);
    for (const item of items) map.set(item.dataId, item);
    return map;
  }

  static ofDataIds(dimensions: readonly string[], dataIds: Iterable<DataId>): DataIdMap<DataId> {
    const map = new DataIdMap<DataId>(dimensions);
    for (const dataId of dataIds) map.set(dataId, dataId);
    return map;
  }

  /** Each list keeps the order of `items`. */
  static grouping<T extends { readonly dataId: DataId }>(
    dimensions: readonly string[],
    items: Iterable<T>,
  ): DataIdMap<T[]> {
    const map = new DataIdMap<T[]>(dimensions);
    for (const item of items) map.append(item.dataId, item);
    return map;
  }

  get(dataId: DataId): T | undefined {
    let level: Level | undefined = this.#root;
    for (const name of this.#branches) {
      level = level.get(dataId[name]) as Level | undefined;
      if (!level) return undefined;
    }
    return level.get(dataId[this.#leaf]) as T | undefined;
  }

  has(dataId: DataId): boolean {
    return this.get(dataId) !== undefined;
  }

  set(dataId: DataId, value: T): void {
    let level = this.#root;
    for (const name of this.#branches) {
      let next = level.get(dataId[name]) as Level | undefined;
      if (!next) {
        next = new Map();
        level.set(dataId[name], next);
      }
      level = next;
    }
    level.set(dataId[this.#leaf], value);
  }

  append<Item>(this: DataIdMap<Item[]>, dataId: DataId, item: Item): void {
    const list = this.get(dataId);
    if (list) list.push(item);
    else this.set(dataId, [item]);
  }
}

/** The order of data IDs in a `multiple` input. It is the same in every repo and locale. */
export function compareDataIds(dimensions: readonly string[], a: DataId, b: DataId): number {
  for (const name of dimensions) {
    if (a[name] !== b[name]) return a[name] < b[name] ? -1 : 1;
  }
  return 0;
}
