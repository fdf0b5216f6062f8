import { suggest, UserError } from "@skyloom/base";
import type { Collection } from "../collections/collection.ts";
import type { DatasetType } from "../datasets/dataset.ts";
import type { DimensionGroup } from "../dimensions/group.ts";
import type { Universe } from "../dimensions/universe.ts";
import { globToRegExp, hasWildcard } from "../query/glob.ts";
import type { Database } from "./database.ts";

export interface TypeEntry extends DatasetType {
  readonly id: number;
  readonly group: DimensionGroup;
}

export interface CollectionEntry extends Collection {
  readonly id: number;
}

/** The dataset types and collections of a repo, at one moment. They are few, so they are kept in memory. */
export class Catalog {
  readonly types: ReadonlyMap<string, TypeEntry>;
  readonly collections: ReadonlyMap<string, CollectionEntry>;
  readonly #collectionNames: ReadonlyMap<number, string>;

  constructor(types: readonly TypeEntry[], collections: readonly CollectionEntry[]) {
    this.types = new Map(types.map((type) => [type.name, type]));
    this.collections = new Map(collections.map((collection) => [collection.name, collection]));
    this.#collectionNames = new Map(collections.map(({ id, name }) => [id, name]));
  }

  static async load(db: Database, universe: Universe): Promise<Catalog> {
    const typeRows = await db.rows(db.builder.selectFrom("dataset_type").selectAll().orderBy("name"));
    const types = typeRows.flatMap(({ id, name, ...row }) => {
      const dimensions: string[] = JSON.parse(row.dimensions);
      // Another process may have added dimensions since this one opened the repo.
      if (!dimensions.every((dimension) => universe.find(dimension))) return [];
      const definition = { name, dimensions, storageClass: row.storage_class, isCalibration: row.is_calibration === 1 };
      return [{ id, ...definition, group: universe.group(dimensions) }];
    });
    const collectionRows = await db.rows(db.builder.selectFrom("collection").selectAll().orderBy("name"));
    const collections = new Map(collectionRows.map((row) => [row.id, { ...row, children: [] as string[] }]));
    for (const link of await db.rows(db.builder.selectFrom("chain_link").selectAll().orderBy("position"))) {
      collections.get(link.chain_id)?.children.push(collections.get(link.child_id)?.name ?? "");
    }
    return new Catalog(types, [...collections.values()]);
  }

  type(name: string): TypeEntry {
    const type = this.types.get(name);
    if (type) return type;
    throw new UserError(`there is no dataset type "${name}" in this repo.`, { hint: suggest(name, this.types.keys()) });
  }

  collection(name: string): CollectionEntry {
    const collection = this.collections.get(name);
    if (collection) return collection;
    const hint = suggest(name, this.collections.keys());
    throw new UserError(`there is no collection "${name}" in this repo.`, { hint });
  }

  collectionName(id: number): string {
    return this.#collectionNames.get(id) ?? "";
  }

  /** The collections that names or patterns such as `u/*` stand for. */
  match(patterns: readonly string[]): CollectionEntry[] {
    return patterns.flatMap((pattern) => {
      if (!hasWildcard(pattern)) return [this.collection(pattern)];
      const matcher = globToRegExp(pattern);
      return [...this.collections.values()].filter(({ name }) => matcher.test(name));
    });
  }

  /** The given collections and all that their chains hold, each once, in search order. */
  descendants(patterns: readonly string[]): CollectionEntry[] {
    const found = new Set<CollectionEntry>();
    const pending = this.match(patterns).reverse();
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (found.has(next)) continue;
      found.add(next);
      for (const child of next.children.toReversed()) pending.push(this.collection(child));
    }
    return [...found];
  }

  /** The search path, with chains replaced by what they hold. */
  flatten(patterns: readonly string[]): CollectionEntry[] {
    return this.descendants(patterns).filter(({ kind }) => kind !== "chain");
  }
}
