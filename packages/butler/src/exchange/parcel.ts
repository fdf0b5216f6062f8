import type { Collection } from "../collections/collection.ts";
import type { DatasetType, TombstoneRef } from "../datasets/dataset.ts";
import type { DataId } from "../dimensions/data-id.ts";
import type { RecordSet, Timespan } from "../dimensions/record.ts";
import type { QuantumRecord } from "../provenance/quantum.ts";
import type { Query, Search } from "../query/query.ts";
import type { Transfer } from "../storage/transfer.ts";

export const MANIFEST_FILE = "export.json";
export const MANIFEST_FORMAT = 1;

/** The repo's folder of instrument files. They count in quanta's keys, so they travel with an export. */
export const INSTRUMENTS_FOLDER = "instruments";

export interface ParcelDataset {
  readonly datasetType: string;
  readonly run: string;
  readonly dataId: DataId;
  /** From the export's folder. */
  readonly path: string;
  readonly sha256?: string;
  readonly quantumKey?: string;
}

export interface ParcelMember {
  readonly collection: string;
  /** An index into the parcel's datasets. */
  readonly dataset: number;
  /** Set for a calibration collection. */
  readonly validity?: Timespan;
}

/** What moves from one repo to another. It is the content of `export.json`, and what Rubin's YAML is read into. */
export interface Parcel {
  readonly records: RecordSet;
  readonly datasetTypes: readonly DatasetType[];
  readonly collections: readonly Collection[];
  readonly datasets: readonly ParcelDataset[];
  readonly tombstones: readonly TombstoneRef[];
  readonly members: readonly ParcelMember[];
  readonly quanta: readonly QuantumRecord[];
  readonly runs: readonly { readonly run: string; readonly provenance: unknown }[];
}

export interface ExportOptions extends Pick<Query, "where" | "bind">, Search {
  /** Names or patterns. By default, every type. */
  readonly datasetTypes?: readonly string[];
  /** Also export the datasets that the first ones found shadow. */
  readonly includeShadowed?: boolean;
  /** Also export all that the selection was made from. */
  readonly includeAncestors?: boolean;
}

export interface ImportOptions {
  /** `copy` by default. */
  readonly transfer?: Exclude<Transfer, "move">;
  /** Where the datasets' paths start. By default, the export file's folder. */
  readonly directory?: string;
  /** Put before the name of each imported collection, to keep them apart from this repo's. */
  readonly prefix?: string;
}

export interface ExchangeResult {
  readonly datasets: number;
  readonly records: number;
  readonly quanta: number;
  readonly warnings: readonly string[];
}
