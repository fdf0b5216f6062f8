import type { DataId, DimensionRecord, ReadParameters, StorageClass, StorageClassTypes } from "@skyloom/butler";

/** The dimension records of a data ID, by element, such as `records.visit`. */
export type Records = Readonly<Record<string, DimensionRecord>>;

interface Connection {
  readonly doc?: string;
  /** The storage class, or its name. */
  readonly storageClass: keyof StorageClassTypes | (string & {}) | StorageClass;
  /** The task's own by default. */
  readonly dimensions?: readonly string[];
  /** An array of datasets for each quantum, in the order of their data IDs. */
  readonly multiple?: boolean;
  /** An input that may be missing, or an output that may be left out. */
  readonly optional?: boolean;
  /** The name of a true-or-false config field. While it is false, the connection does not exist. */
  readonly when?: string;
}

export interface InputConnection extends Connection {
  /**
   * May name a component (`calexp.wcs`) and use the task's templates (`{coaddName}Coadd`).
   * A prerequisite with none is the repo's only dataset type of its storage class.
   */
  readonly datasetType?: string;
  /** The task gets a handle, and reads the dataset when it chooses. */
  readonly deferred?: boolean;
  /** Looked up for each quantum, with no say in which quanta exist. */
  readonly prerequisite?: boolean;
  /** The task's own earlier product, if there is one: the last cycle's under `repeat`, otherwise the last run's. */
  readonly previous?: boolean;
  /** A `multiple` input goes on without the datasets whose quanta failed or were blocked, rather than being blocked too. */
  readonly skipFailed?: boolean;
  /** Narrows this input, in the query language. */
  readonly where?: string;
  /** Widens the match where datasets are found by overlap on the sky: a number, or the name of a config field. */
  readonly paddingArcsec?: number | string;
}

export interface OutputConnection extends Connection {
  readonly datasetType: string;
  /** The product is a calibration, valid for the times nearest to its `day_obs`. */
  readonly certify?: boolean;
  /** Dimension records that the product brings with it, by element. */
  records?(value: never): Readonly<Record<string, readonly DimensionRecord[]>>;
}

export type InputConnections = Readonly<Record<string, InputConnection>>;
export type OutputConnections = Readonly<Record<string, OutputConnection>>;

/** An input that has not been read yet. */
export interface DeferredInput<T> {
  readonly dataId: DataId;
  readonly records: Records;
  get(options?: { readonly parameters?: ReadParameters }): Promise<T>;
  get<Part = unknown>(options: { readonly component: string; readonly parameters?: ReadParameters }): Promise<Part>;
}

/** One dataset of a `multiple` output. `dataId` needs only the dimensions that the quantum does not have. */
export interface OutputItem<T> {
  readonly dataId: DataId;
  readonly value: T;
}

type StoredBy<S> = S extends keyof StorageClassTypes
  ? StorageClassTypes[S]
  : S extends { read(...args: never[]): infer Value }
    ? Awaited<Value>
    : unknown;

type ComponentOf<S, Name extends string> = S extends { components?: { [N in Name]: infer Reader } }
  ? StoredBy<Reader>
  : unknown;

type ValueOf<C extends Connection> = C extends { datasetType: `${string}.${infer Component}` }
  ? ComponentOf<C["storageClass"], Component>
  : StoredBy<C["storageClass"]>;

type MayBeAbsent = { optional: true } | { when: string } | { previous: true };

type OneInput<C extends Connection> = C extends { deferred: true } ? DeferredInput<ValueOf<C>> : ValueOf<C>;
type InputOf<C extends Connection> = C extends { multiple: true } ? OneInput<C>[] : OneInput<C>;
type OutputOf<C extends Connection> = C extends { multiple: true }
  ? Iterable<OutputItem<ValueOf<C>>> | AsyncIterable<OutputItem<ValueOf<C>>>
  : ValueOf<C>;

type Flatten<T> = { [Key in keyof T]: T[Key] } & {};
type AbsentInput<C> = C extends { multiple: true } ? false : C extends MayBeAbsent ? true : false;

/** What `run` is given. A missing input is undefined, or an empty array if it is `multiple`. */
export type InputsOf<I extends InputConnections> = Flatten<
  { [Name in keyof I as AbsentInput<I[Name]> extends true ? never : Name]: InputOf<I[Name]> } & {
    [Name in keyof I as AbsentInput<I[Name]> extends true ? Name : never]?: InputOf<I[Name]>;
  }
>;

/** What `run` returns. */
export type OutputsOf<O extends OutputConnections> = Flatten<
  { [Name in keyof O as O[Name] extends MayBeAbsent ? never : Name]: OutputOf<O[Name]> } & {
    [Name in keyof O as O[Name] extends MayBeAbsent ? Name : never]?: OutputOf<O[Name]>;
  }
>;
