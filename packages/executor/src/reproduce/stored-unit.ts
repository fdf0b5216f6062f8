import {
  type Butler,
  type DataId,
  type DimensionRecord,
  formatDataId,
  type InputList,
  type QuantumRecord,
  recordFields,
  type StoredFile,
} from "@skyloom/butler";
import {
  DatasetFinder,
  detailsOf,
  type InputDetails,
  type InputPort,
  type PortableTask,
  RecordIndex,
} from "@skyloom/pipeline";
import type { InputFile, ReadyUnit } from "../executor.ts";

const contentKey = (datasetType: string, sha256: string): string => `${datasetType}/${sha256}`;

/** Builds work units from provenance. Their inputs are the repo's own files, wherever those still exist. */
export class StoredUnits {
  /** The content of the inputs that could not be found. */
  readonly wanted = new Set<string>();
  readonly #finder: DatasetFinder;
  readonly #remade = new Map<string, StoredFile>();
  readonly #sharedLists = new Map<string, InputFile[]>();

  constructor(private readonly butler: Butler) {
    this.#finder = new DatasetFinder(butler);
  }

  /** Takes a file that was made again, if it stands in for a missing input. */
  offer(datasetType: string, file: StoredFile): boolean {
    const key = contentKey(datasetType, file.sha256);
    if (this.wanted.has(key)) this.#remade.set(key, file);
    return this.wanted.has(key);
  }

  /** Gives words in place of a unit if an input is missing. */
  async build(id: number, record: QuantumRecord, task: PortableTask): Promise<ReadyUnit | string> {
    const inputs: InputFile[][] = [];
    let fault: string | undefined;
    for (const port of task.inputs) {
      const list = record.inputs[port.name];
      const files = list ? await this.#filesOf(port, list) : [];
      if (typeof files === "string") fault ??= files;
      else inputs.push(files);
    }
    const stored = Object.entries(detailsOf(record).records ?? {});
    const records = Object.fromEntries(
      stored.map(([element, fields]) => [element, this.#withEmptyFields(element, fields)]),
    );
    return fault ?? { id, task, dataId: record.dataId, records, inputs, key: record.key ?? "" };
  }

  #withEmptyFields(element: string, record: DimensionRecord): DimensionRecord {
    const fields = recordFields(this.butler.universe.element(element));
    return Object.fromEntries(fields.map((name) => [name, record[name] ?? null]));
  }

  async #filesOf(port: InputPort, list: InputList): Promise<InputFile[] | string> {
    const shared = port.multiple ? this.#sharedLists.get(list.digest) : undefined;
    if (shared) return shared;
    const group = this.butler.universe.group(port.dimensions);
    const stored = (list.details as InputDetails | undefined)?.records ?? {};
    const index = new RecordIndex(
      async ({ name }) => stored[name]?.map((one) => this.#withEmptyFields(name, one)) ?? [],
    );
    if (port.deferred) await index.load(group);
    const files: InputFile[] = [];
    let fault: string | undefined;
    for (const { dataId, sha256 } of list.datasets) {
      const file = await this.#find(list.datasetType, dataId, sha256);
      if (file) files.push({ ...file, dataId, records: port.deferred ? index.recordsOf(group, dataId) : undefined });
      else fault ??= `its input ${list.datasetType} ${formatDataId(dataId)} is not in this repo.`;
    }
    if (port.multiple && !fault) this.#sharedLists.set(list.digest, files);
    return fault ?? files;
  }

  async #find(datasetType: string, dataId: DataId, sha256: string): Promise<StoredFile | undefined> {
    const key = contentKey(datasetType, sha256);
    const dataset = (await this.#finder.find(datasetType, dataId, sha256)).find((ref) =>
      this.butler.datastore.has(ref),
    );
    if (dataset) return { location: dataset.path, sha256, size: dataset.size };
    this.wanted.add(key);
    return this.#remade.get(key);
  }
}
