import type { DataId } from "../dimensions/data-id.ts";

export const QUANTUM_STATUSES = ["succeeded", "noWork", "failed", "blocked"] as const;

export type QuantumStatus = (typeof QUANTUM_STATUSES)[number];

/** What one connection read. Datasets are named by data ID and content, which outlast export and removal. */
export interface InputList {
  /** Equal digests mean equal `datasets` and `details`: a long list that many quanta share is stored once. */
  readonly digest: string;
  readonly datasetType: string;
  readonly datasets: readonly { readonly dataId: DataId; readonly sha256: string }[];
  readonly details?: unknown;
}

export interface QuantumRecord<Details = unknown> {
  readonly run: string;
  readonly label: string;
  readonly dataId: DataId;
  readonly key?: string;
  readonly status: QuantumStatus;
  /** By connection name. */
  readonly inputs: Readonly<Record<string, InputList>>;
  /** JSON that belongs to the executor: outputs, log, metadata, times. */
  readonly details: Details;
}

export interface QuantumQuery {
  readonly runs?: readonly string[];
  readonly keys?: readonly string[];
  readonly label?: string;
  readonly status?: QuantumStatus;
}
