import type { Table } from "@skyloom/table";

/** The content of a file: text, bytes, or a sequence of chunks. */
export type FileContent = string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** What to read of a dataset, such as `{ columns: ["id"] }` or `{ bbox: ... }`. */
export type ReadParameters = Readonly<Record<string, unknown>>;

/** Reads a value from a dataset's file, and says how `skyloom get` shows it. */
export interface Reader<T = unknown> {
  read(path: string, parameters: ReadParameters): T | Promise<T>;
  /** The names of the parameters that `read` takes. Any other is refused. */
  readonly parameters?: readonly string[];
  /** The value as a table, to print it or to write it as CSV, FITS or Parquet. */
  toTable?(value: T): Table;
  /** The value, or a summary of it, as plain data. Without this and `toTable`, the value is shown as it is. */
  toJson?(value: T): unknown;
}

/** How values of one type are kept in files. */
export interface StorageClass<T = unknown> extends Reader<T> {
  readonly name: string;
  /** With its dot, such as `.fits`. */
  readonly extension: string;
  /** Equal values must give equal bytes: reuse depends on it. */
  write(value: T): FileContent | Promise<FileContent>;
  /** Parts that are read without the rest, such as the `wcs` of `calexp.wcs`. */
  readonly components?: Readonly<Record<string, Reader>>;
}

/** The value of each storage class, by name. Packages and plugins add theirs by declaration merging. */
export interface StorageClassTypes {
  Json: unknown;
  Table: Table;
}

/** The value of each dataset type or component, by name, for a typed `get`. Added to by declaration merging. */
// biome-ignore lint/suspicious/noEmptyInterface: the packages that define products fill it in
export interface DatasetTypes {}
