import type { DataId } from "../dimensions/data-id.ts";
import type { Timespan } from "../dimensions/record.ts";
import type { StoredFile } from "../storage/datastore.ts";
import type { StorageClass } from "../storage/storage-class.ts";

export interface DatasetType {
  readonly name: string;
  /** The required dimensions. */
  readonly dimensions: readonly string[];
  readonly storageClass: string;
  /** Whether it is looked up by time. Certifying a dataset sets this. */
  readonly isCalibration: boolean;
}

export interface DatasetTypeDefinition {
  readonly name: string;
  /** What these require is added, and what they imply is left out. */
  readonly dimensions: readonly string[];
  readonly storageClass: string | StorageClass;
  readonly isCalibration?: boolean;
}

/** A dataset that the registry knows. */
export interface DatasetRef extends StoredFile {
  readonly id: number;
  readonly datasetType: string;
  /** Required and implied values. */
  readonly dataId: DataId;
  readonly run: string;
  /** Absolute. */
  readonly path: string;
  /** The key of the quantum that made it. */
  readonly quantumKey?: string;
}

/** A mark in a run that ends a search, so that no older dataset answers where a quantum made none. */
export interface Tombstone {
  readonly datasetType: string;
  readonly dataId: DataId;
  readonly quantumKey?: string;
}

export interface TombstoneRef extends Tombstone {
  readonly run: string;
}

/** A file that is already written, to be entered in a run. A `DatasetRef` will do: its file is then shared. */
export interface NewDataset extends StoredFile, Tombstone {
  readonly id?: number;
}

export interface Certification {
  readonly dataset: DatasetRef;
  readonly collection: string;
  readonly validity: Timespan;
}
