import type { CollectionKind } from "../collections/collection.ts";
import type { DimensionElement } from "../dimensions/element.ts";
import type { QuantumStatus } from "../provenance/quantum.ts";

/** The tables whose columns do not depend on the repo's dimensions. docs/repo-format.md describes them all. */
export interface Tables {
  skyloom: {
    format: number;
    /** Goes up when a dataset type, a collection or a dimension record changes, to tell caches. */
    generation: number;
    next_id: number;
    universe: string;
    universe_file_sha256: string;
  };
  dataset_type: { id: number; name: string; dimensions: string; storage_class: string; is_calibration: number };
  collection: { id: number; name: string; kind: CollectionKind };
  chain_link: { chain_id: number; position: number; child_id: number };
  dataset: {
    id: number;
    type_id: number;
    data_key: string;
    run_id: number;
    /** Null for a tombstone. */
    location: string | null;
    sha256: string | null;
    size: number | null;
    quantum_key: string | null;
  };
  membership: {
    collection_id: number;
    type_id: number;
    lookup_key: string;
    begin_mjd: number;
    end_mjd: number;
    dataset_id: number;
  };
  run_provenance: { run: string; content: string };
  quantum: {
    id: number;
    run: string;
    label: string;
    data_id: string;
    quantum_key: string | null;
    status: QuantumStatus;
    inputs: string;
    details: string;
  };
  input_list: { digest: string; content: string };
}

export const recordTable = (element: DimensionElement): string => `record_${element.name}`;

export const skyIndexTable = (element: DimensionElement): string => `sky_${element.name}`;

// The prefixes keep users' names apart from the registry's own.
export const dimensionColumn = (dimension: string): string => `d_${dimension}`;

export const fieldColumn = (field: string): string => `f_${field}`;
