import type { DatasetTypeDefinition } from "../datasets/dataset.ts";
import type { DataId } from "../dimensions/data-id.ts";
import type { RecordSet } from "../dimensions/record.ts";
import type { FileContent } from "../storage/storage-class.ts";
import type { Transfer } from "../storage/transfer.ts";

/** A file, a value for the storage class to write, or a file's content. Several items may share one `path`. */
export type IngestItem = { readonly dataId: DataId } & (
  | { readonly path: string }
  | { readonly value: unknown }
  | { readonly content: FileContent }
);

export interface IngestRequest {
  readonly datasetType: DatasetTypeDefinition;
  readonly items: Iterable<IngestItem> | AsyncIterable<IngestItem>;
  /** Dimension records to add or update. They are read after the last item. */
  readonly records?: RecordSet;
  /** For a record's field that the repo has with another value: take the new one (the default), or stop. */
  readonly onRecordChange?: "replace" | "refuse";
  /** `copy` by default. */
  readonly transfer?: Transfer;
  /** For a data ID that `inputs` has with other content: put the new one in front (the default), or stop. */
  readonly onChange?: "shadow" | "refuse";
  /** The run to add to. By default, the type's latest ingest run, or a new one if anything is to be shadowed. */
  readonly run?: string;
}

export interface FileIngestRequest extends Pick<IngestRequest, "transfer" | "run"> {
  readonly datasetType: string;
  /** A path with placeholders and wildcards, such as `raw/{instrument}/{visit}/{detector}.json`. */
  readonly pattern: string;
  /** Needed only for a new dataset type. */
  readonly storageClass?: string;
  /** Values that all the files share. */
  readonly dataId?: DataId;
}

export interface IngestResult {
  readonly added: number;
  readonly unchanged: number;
  /** How many now shadow an older dataset with other content. */
  readonly replaced: number;
  /** Not set if nothing was added or replaced. */
  readonly run?: string;
}
