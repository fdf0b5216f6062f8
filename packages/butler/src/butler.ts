import { UserError } from "@skyloom/base";
import type { CalibrationRequest } from "./collections/calibrations.ts";
import { MAIN_CHAIN } from "./collections/collection.ts";
import { Collections } from "./collections/collections.ts";
import type { Batch } from "./datasets/commit.ts";
import type {
  Certification,
  DatasetRef,
  DatasetType,
  DatasetTypeDefinition,
  TombstoneRef,
} from "./datasets/dataset.ts";
import type { DataId } from "./dimensions/data-id.ts";
import type { DimensionRecord, ExpandedDataId, RecordSet } from "./dimensions/record.ts";
import type { Universe } from "./dimensions/universe.ts";
import type { FileIngestRequest, IngestRequest, IngestResult } from "./ingest/request.ts";
import { Provenance } from "./provenance/provenance.ts";
import type { DataIdInput } from "./query/parse/data-id-text.ts";
import type { DataIdQuery, DatasetQuery, Query, QueryStep, Search } from "./query/query.ts";
import type { Session } from "./registry/session.ts";
import type { RepoDefinition } from "./repo/create.ts";
import type { OpenedRepo, Repo } from "./repo/repo.ts";
import type { Datastore } from "./storage/datastore.ts";
import { jsonStorage } from "./storage/json-storage.ts";
import { type ReadOptions, readDataset, readerOf } from "./storage/read-dataset.ts";
import type { DatasetTypes, Reader, ReadParameters, StorageClass } from "./storage/storage-class.ts";
import { tableStorage } from "./storage/table-storage.ts";
import { Upkeep } from "./upkeep/upkeep.ts";

type Operations = Repo["operations"];

interface ButlerOptions extends Search {
  /** Where `put` writes. It is searched before the default collections. */
  readonly run?: string;
  readonly storageClasses?: readonly StorageClass[];
}

interface FindOptions extends Search {
  /** When a calibration must be valid: an MJD in TAI, or text as in a query's `T'...'`. */
  readonly time?: string | number;
}

interface GetOptions extends FindOptions {
  /** What to read, such as `{ columns: ["id"] }`. */
  readonly parameters?: ReadParameters;
}

/** The value of a dataset type or component: its declared type for a built-in product, and otherwise `unknown`. */
type DatasetValue<Name extends string> = Name extends keyof DatasetTypes ? DatasetTypes[Name] : unknown;

/** Reads and writes the datasets of a repo, by dataset type and data ID. */
export class Butler {
  /** The repo's folder, as an absolute path. */
  readonly root: string;
  readonly universe: Universe;
  readonly datastore: Datastore;
  readonly collections: Collections;
  readonly provenance: Provenance;
  readonly upkeep: Upkeep;
  protected readonly repo: Repo;
  readonly #options: ButlerOptions;
  readonly #storageClasses = new Map<string, StorageClass>();

  /** Use `open` or `create`. */
  constructor(opened: OpenedRepo, operations: Operations, options: ButlerOptions) {
    this.repo = {
      ...opened,
      operations,
      storageClass: (name) => this.storageClass(name),
      addStorageClass: (storageClass) => this.#storageClasses.set(storageClass.name, storageClass),
    };
    this.root = opened.datastore.root;
    this.universe = opened.universe;
    this.datastore = opened.datastore;
    this.collections = new Collections(this.repo);
    this.provenance = new Provenance(this.repo);
    this.upkeep = new Upkeep(this.repo);
    this.#options = options;
    for (const storageClass of [jsonStorage, tableStorage, ...(options.storageClasses ?? [])]) {
      this.repo.addStorageClass(storageClass);
    }
  }

  static async open(root: string, options: ButlerOptions = {}): Promise<Butler> {
    const operations = await import("./operations.ts");
    return new this(await operations.openRepo(root), operations, options);
  }

  /** Makes a repo, and opens it. */
  static async create(root: string, options: ButlerOptions & RepoDefinition = {}): Promise<Butler> {
    const { createRepo } = await import("./repo/create.ts");
    return new this(await createRepo(root, options), await import("./operations.ts"), options);
  }

  close(): Promise<void> {
    return this.repo.registry.close();
  }

  /** Reads a dataset, or a component such as `calexp.wcs`. Part of a data ID is enough if it names one dataset. */
  async get<Name extends string>(
    datasetType: Name,
    dataId: DataIdInput = {},
    options: GetOptions = {},
  ): Promise<DatasetValue<Name>> {
    const { dataset, reader } = await this.locate(datasetType, dataId, options);
    return (await readDataset(dataset.path, reader, { parameters: options.parameters })) as DatasetValue<Name>;
  }

  /** What `get` would read, and how. */
  async locate(
    datasetType: string,
    dataId: DataIdInput = {},
    options: FindOptions = {},
  ): Promise<{ dataset: DatasetRef; reader: Reader }> {
    const { type, component, dataset } = await this.#read(async (session, operations) => {
      const parts = operations.splitComponent(session, datasetType);
      const lookup = { type: parts.type, dataId, time: options.time, collections: this.#searchPath(session, options) };
      return { ...parts, dataset: await operations.requireDataset(session, lookup) };
    });
    return { dataset, reader: readerOf(await this.storageClass(type.storageClass), component) };
  }

  /** The dataset that `get` would read, if there is one. */
  findDataset(
    datasetType: string,
    dataId: DataIdInput = {},
    options: FindOptions = {},
  ): Promise<DatasetRef | undefined> {
    return this.#read((session, { findDataset, splitComponent }) => {
      const { type } = splitComponent(session, datasetType);
      return findDataset(session, {
        type,
        dataId,
        time: options.time,
        collections: this.#searchPath(session, options),
      });
    });
  }

  /** Reads a dataset that a query found. */
  async read(dataset: DatasetRef, options: ReadOptions = {}): Promise<unknown> {
    const type = await this.#read(({ catalog }) => catalog.type(dataset.datasetType));
    return readDataset(dataset.path, await this.storageClass(type.storageClass), options);
  }

  /** Writes a new dataset. With no run named here or in `open`, it goes to the run `put`, in `inputs`. */
  put<Name extends string>(
    datasetType: Name,
    dataId: DataIdInput,
    value: DatasetValue<Name>,
    options: { readonly run?: string } = {},
  ): Promise<DatasetRef> {
    return this.repo.operations.putDataset(this.repo, datasetType, dataId, value, options.run ?? this.#options.run);
  }

  /** Adds files or values to `inputs`, with their type and records, all or nothing. The same again changes nothing. */
  async ingest(request: IngestRequest): Promise<IngestResult> {
    return (await import("./ingest/ingest.ts")).ingest(this.repo, request);
  }

  /** Ingests the files that match a pattern, which also gives their data IDs. Missing records are made. */
  async ingestFiles(request: FileIngestRequest): Promise<IngestResult> {
    return (await import("./ingest/ingest-files.ts")).ingestFiles(this.repo, request);
  }

  /** Enters files that `datastore` has written, with their provenance, in one transaction. */
  commit(batch: Batch): Promise<void> {
    return this.repo.registry.write((session) => this.repo.operations.commitBatch(session, batch));
  }

  /** Adds a dataset type, unless the repo has the same one. */
  async registerDatasetType(definition: DatasetTypeDefinition): Promise<DatasetType> {
    const { registry, operations } = this.repo;
    if (typeof definition.storageClass !== "string") this.repo.addStorageClass(definition.storageClass);
    return operations.toDatasetType(
      await registry.write((session) => operations.registerDatasetType(session, definition)),
    );
  }

  /** By name or pattern, such as `deepCoadd*`. A pattern keeps only types that have the dimensions `query` names. */
  queryDatasetTypes(patterns: readonly string[] = ["*"], query: Query = {}): Promise<DatasetType[]> {
    return this.#read((session, { selectTypes, toDatasetType }) =>
      selectTypes(session, patterns, query).map(toDatasetType),
    );
  }

  async findDatasetType(name: string): Promise<DatasetType | undefined> {
    return (await this.queryDatasetTypes()).find((type) => type.name === name);
  }

  /** Adds dimension records, or updates the given fields of those that exist. Counts those that changed. */
  insertRecords(records: RecordSet): Promise<number> {
    return this.repo.registry.write((session) => this.repo.operations.insertRecords(session, records));
  }

  queryRecords(element: string, query: Query = {}): Promise<DimensionRecord[]> {
    return this.#read((session, { queryRecords }) => queryRecords(session, element, query));
  }

  /** Each data ID with its implied values and its records. */
  expand(dataIds: readonly DataId[], dimensions: readonly string[]): Promise<ExpandedDataId[]> {
    return this.#read((session, { expandDataIds }) => expandDataIds(session, dataIds, dimensions));
  }

  queryDataIds(dimensions: readonly string[], query: DataIdQuery = {}): Promise<DataId[]> {
    return this.#read(async (session, { planDataIds, selectDataIds }) =>
      selectDataIds(session, await planDataIds(session, dimensions, query, this.#searchPath(session, query))),
    );
  }

  /** In data ID order. With `findFirst: false`, each dataset is followed by those that it shadows. */
  queryDatasets(datasetType: string, query: DatasetQuery = {}): Promise<DatasetRef[]> {
    return this.#read((session, { searchDatasets }) =>
      searchDatasets(session, datasetType, query, this.#searchPath(session, query)),
    );
  }

  /** The count after each condition of a query of dimensions, or of a dataset type, until one leaves nothing. */
  explainEmpty(subject: string | readonly string[], query: DataIdQuery = {}): Promise<QueryStep[]> {
    return this.#read(async (session, { explainSearch, explainDataIds, planDataIds }) => {
      const collections = this.#searchPath(session, query);
      if (typeof subject === "string") return explainSearch(session, subject, query, collections);
      return explainDataIds(session, await planDataIds(session, subject, query, collections));
    });
  }

  /** The data IDs for which the search meets a tombstone first. */
  queryTombstones(datasetType: string, query: Query & Search = {}): Promise<TombstoneRef[]> {
    return this.#read((session, { searchTombstones }) =>
      searchTombstones(session, datasetType, query, this.#searchPath(session, query)),
    );
  }

  /** The datasets of any run that quanta with these keys made. */
  datasetsMadeBy(quantumKeys: Iterable<string>): Promise<DatasetRef[]> {
    const keys = [...quantumKeys];
    return this.#read((session, { datasetsMadeBy }) => datasetsMadeBy(session, keys));
  }

  /** Validity ranges, in search order. */
  queryCertifications(datasetType: string, query: Query & Search = {}): Promise<Certification[]> {
    return this.#read((session, { queryCertifications }) =>
      queryCertifications(session, datasetType, query, this.#searchPath(session, query)),
    );
  }

  /** The calibration that is valid for each request. */
  findCalibrations(
    datasetType: string,
    requests: readonly CalibrationRequest[],
    search: Search = {},
  ): Promise<(DatasetRef | undefined)[]> {
    return this.#read((session, { findCalibrations }) =>
      findCalibrations(session, datasetType, requests, this.#searchPath(session, search)),
    );
  }

  async storageClass(name: string): Promise<StorageClass> {
    const storageClass = this.#storageClasses.get(name) ?? (await this.findStorageClass(name));
    if (!storageClass) {
      const hint =
        "Check its spelling. If a plugin defines it, list the plugin under `plugins` in the repo's skyloom.yaml.";
      throw new UserError(`the storage class "${name}" is not known.`, { hint });
    }
    this.#storageClasses.set(name, storageClass);
    return storageClass;
  }

  /** Finds a storage class that this Butler was not given. */
  protected async findStorageClass(_name: string): Promise<StorageClass | undefined> {
    return undefined;
  }

  #read<Result>(operation: (session: Session, operations: Operations) => Result | Promise<Result>): Promise<Result> {
    return this.repo.registry.read((session) => operation(session, this.repo.operations));
  }

  #searchPath({ catalog }: Session, search: Search): string[] {
    const { collections, run } = this.#options;
    const ownRun = run !== undefined && catalog.collections.has(run) ? [run] : [];
    return [search.collections ?? collections ?? [...ownRun, MAIN_CHAIN]].flat();
  }
}
