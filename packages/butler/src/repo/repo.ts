import type { Universe } from "../dimensions/universe.ts";
import type { Registry } from "../registry/registry.ts";
import type { Datastore } from "../storage/datastore.ts";
import type { StorageClass } from "../storage/storage-class.ts";
import type { RepoSettings } from "./settings.ts";

export interface OpenedRepo {
  readonly settings: RepoSettings;
  readonly universe: Universe;
  readonly registry: Registry;
  readonly datastore: Datastore;
}

/** What operations that touch both the registry and the files work with. */
export interface Repo extends OpenedRepo {
  readonly operations: typeof import("../operations.ts");
  storageClass(name: string): Promise<StorageClass>;
  addStorageClass(storageClass: StorageClass): void;
}
