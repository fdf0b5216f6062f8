import type { DatasetRef } from "../datasets/dataset.ts";
import type { Timespan } from "../dimensions/record.ts";
import type { Query } from "../query/query.ts";
import type { Repo } from "../repo/repo.ts";
import type { NewCertification } from "./certify.ts";
import type { Collection, CollectionKind } from "./collection.ts";

const toCollection = ({ name, kind, children }: Collection): Collection => ({ name, kind, children: [...children] });

/** A repo's collections. Each change is one transaction. */
export class Collections {
  readonly #repo: Repo;

  constructor(repo: Repo) {
    this.#repo = repo;
  }

  /** Those that match names or patterns such as `u/*`; by default, all. */
  list(patterns: readonly string[] = ["*"]): Promise<Collection[]> {
    return this.#repo.registry.read(({ catalog }) => [...new Set(catalog.match(patterns))].map(toCollection));
  }

  find(name: string): Promise<Collection | undefined> {
    return this.#repo.registry.read(({ catalog }) => {
      const collection = catalog.collections.get(name);
      return collection && toCollection(collection);
    });
  }

  /** The search path: chains are replaced by what they hold, and each collection comes once. */
  flatten(names: string | readonly string[]): Promise<Collection[]> {
    return this.#repo.registry.read(({ catalog }) => catalog.flatten([names].flat()).map(toCollection));
  }

  /** Makes an empty collection, unless it exists. */
  async register(name: string, kind: CollectionKind): Promise<void> {
    await this.#repo.registry.write((session) => this.#repo.operations.registerCollection(session, name, kind));
  }

  /** Makes a new run and gives its name: `name` if that is free, or else `name-2`, `name-3`... */
  createRun(name: string): Promise<string> {
    return this.#repo.registry.write((session) => this.#repo.operations.createRun(session, name));
  }

  /** Makes or redefines a chain. Given a function of the present children, it reads and writes them in one step. */
  setChain(
    name: string,
    children: readonly string[] | ((present: readonly string[]) => readonly string[]),
  ): Promise<void> {
    return this.#repo.registry.write((session) => {
      const present = session.catalog.collections.get(name)?.children ?? [];
      return this.#repo.operations.setChain(
        session,
        name,
        typeof children === "function" ? children(present) : children,
      );
    });
  }

  /** Puts collections at the front of a chain, or moves them there. The chain is made if need be. */
  prepend(chain: string, children: readonly string[]): Promise<void> {
    return this.setChain(chain, (present) => [...children, ...present]);
  }

  /** Puts those of the collections that a chain does not yet reach at its front. */
  include(chain: string, children: readonly string[]): Promise<void> {
    return this.#repo.registry.write((session) => this.#repo.operations.includeInChain(session, chain, children));
  }

  /** Deletes a chain, a tagged set or a calibration collection. Its datasets stay in their runs. */
  remove(name: string): Promise<void> {
    return this.#repo.registry.write((session) => this.#repo.operations.removeCollection(session, name));
  }

  /** Adds datasets to a tagged set, each in place of any with the same type and data ID. */
  tag(name: string, datasets: readonly DatasetRef[]): Promise<void> {
    return this.#repo.registry.write((session) => this.#repo.operations.tagDatasets(session, name, datasets));
  }

  untag(name: string, datasets: readonly DatasetRef[]): Promise<void> {
    return this.#repo.registry.write((session) => this.#repo.operations.untagDatasets(session, name, datasets));
  }

  /** Makes datasets valid over a half-open range in a calibration collection. An overlap is refused. */
  certify(name: string, datasets: readonly DatasetRef[], validity: Timespan): Promise<void> {
    const entries = datasets.map((dataset) => ({ dataset, validity }));
    return this.#repo.registry.write((session) => this.#repo.operations.certify(session, name, entries));
  }

  /** Sets all that a calibration collection holds of one dataset type. */
  replaceCertifications(name: string, datasetType: string, entries: readonly NewCertification[]): Promise<void> {
    return this.#repo.registry.write((session) => this.#repo.operations.certify(session, name, entries, datasetType));
  }

  /** Takes a range out of the validity of a type's datasets, and counts the ranges that it shortened, split or removed. */
  decertify(name: string, datasetType: string, range: Timespan, query: Query = {}): Promise<number> {
    return this.#repo.registry.write((session) =>
      this.#repo.operations.decertify(session, name, datasetType, range, query),
    );
  }
}
