import { isMapping, readYamlFile, suggest } from "@skyloom/base";
import { type Collection, type CollectionKind, INPUTS_CHAIN, MAIN_CHAIN } from "../collections/collection.ts";
import type { DatasetType } from "../datasets/dataset.ts";
import type { DataId } from "../dimensions/data-id.ts";
import type { DimensionRecord, Timespan } from "../dimensions/record.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { Parcel, ParcelDataset, ParcelMember } from "./parcel.ts";
import { Part } from "./part.ts";
import { readRecord, readTimespan, rubinTags } from "./rubin-records.ts";

const MAX_BYTES = 128 * 2 ** 20;

const KINDS: Readonly<Record<string, CollectionKind>> = {
  RUN: "run",
  CHAINED: "chain",
  TAGGED: "tagged",
  CALIBRATION: "calibration",
};

/** Rubin's storage classes whose files one of skyloom's can read. Any other keeps its name. */
const STORAGE_CLASSES: readonly (readonly [RegExp, string])[] = [
  [/^(StructuredData(Dict|List)|Dict|List)$/, "Json"],
  [/^(Arrow(Table|Astropy|Numpy|NumpyDict)|DataFrame|AstropyTable|(Source|Simple)?Catalog)$/, "Table"],
  [/^Exposure[FID]$/, "Exposure"],
];

/** Reads the YAML that Rubin's `butler export` writes. */
export async function readRubinExport(
  path: string,
  universe: Universe,
): Promise<{ parcel: Parcel; warnings: string[] }> {
  const file = await readYamlFile(path, { maxBytes: MAX_BYTES, customTags: rubinTags() });
  const root = new Part(file.value, (keys) => file.where(keys));
  if (!isMapping(file.value) || root.get("data").isAbsent) {
    root.refuse(
      "this is not an export: it has no `data` list.",
      "Name Rubin's export YAML, or the folder that `skyloom export` wrote.",
    );
  }
  const version = root.get("version").optionalText() ?? "0";
  if (!/^(0|1|1\.0(\.\d+)?)$/.test(version))
    root.get("version").refuse(`export version ${version} is not known; 1.0 is.`);
  const reader = new RubinReader(universe);
  const entries = root.get("data").list();
  // Associations name datasets, which may come later in the file.
  const isAssociation = (entry: Part): boolean => entry.get("type").value === "associations";
  for (const entry of [...entries.filter((other) => !isAssociation(other)), ...entries.filter(isAssociation)])
    reader.read(entry);
  const warnings =
    reader.dropped.size > 0 ? [`${path}: this repo has no place for ${[...reader.dropped].join(", ")}.`] : [];
  return { parcel: reader.finish(), warnings };
}

class RubinReader {
  readonly dropped = new Set<string>();
  readonly #records = new Map<string, DimensionRecord[]>();
  readonly #types: DatasetType[] = [];
  readonly #collections = new Map<string, Collection>();
  readonly #datasets: ParcelDataset[] = [];
  readonly #indexOfId = new Map<string, number>();
  readonly #members: ParcelMember[] = [];

  constructor(private readonly universe: Universe) {}

  read(entry: Part): void {
    const readers: Readonly<Record<string, () => void>> = {
      dimension: () => this.#readRecords(entry),
      dataset_type: () => this.#readType(entry),
      run: () => this.#addCollection(entry.get("name").text(), "run"),
      collection: () => this.#readCollection(entry),
      dataset: () => this.#readDatasets(entry),
      associations: () => this.#readAssociations(entry),
    };
    const type = entry.get("type").text();
    if (!Object.hasOwn(readers, type))
      entry.refuse(`"${type}" is not a kind of entry.`, suggest(type, Object.keys(readers)));
    readers[type]();
  }

  /** The collections that no chain holds join `inputs`, with calibration collections ahead of their runs. */
  finish(): Parcel {
    const collections = [...this.#collections.values()];
    const held = new Set([INPUTS_CHAIN, MAIN_CHAIN, ...collections.flatMap(({ children }) => children)]);
    const loose = collections.filter(({ name }) => !held.has(name));
    const children = loose.sort((a, b) => Number(a.kind === "run") - Number(b.kind === "run")).map(({ name }) => name);
    return {
      records: Object.fromEntries(this.#records),
      datasetTypes: this.#types,
      collections: [...collections, { name: INPUTS_CHAIN, kind: "chain", children }],
      datasets: this.#datasets,
      members: this.#members,
      tombstones: [],
      quanta: [],
      runs: [],
    };
  }

  #readRecords(entry: Part): void {
    const name = entry.get("element").text();
    const element = entry.check(() => this.universe.element(name));
    const parts = entry.get("records").list();
    this.#addRecords(
      element.name,
      parts.map((part) => readRecord(this.universe, element, part, this.dropped)),
    );
    // Rubin's first universes gave a visit its system as a field.
    const withSystem =
      name === "visit" ? parts.map((part) => part.mapping()).filter((record) => record.visit_system != null) : [];
    if (withSystem.length === 0) return;
    const memberships = withSystem.map(({ instrument, visit_system, id }) => ({ instrument, visit_system, visit: id }));
    this.#addRecords("visit_system_membership", memberships as DimensionRecord[]);
    this.dropped.delete("visit.visit_system");
  }

  #addRecords(element: string, records: readonly DimensionRecord[]): void {
    this.#records.set(element, (this.#records.get(element) ?? []).concat(records));
  }

  #readType(entry: Part): void {
    const names = entry
      .get("dimensions")
      .list()
      .map((part) => part.text());
    const dimensions = names.filter((name) => name !== "visit_system" || !names.includes("visit"));
    const storageClass = entry.get("storage_class").text();
    this.#types.push({
      name: entry.get("name").text(),
      dimensions: entry.check(() => this.universe.group(dimensions).required),
      storageClass: STORAGE_CLASSES.find(([pattern]) => pattern.test(storageClass))?.[1] ?? storageClass,
      isCalibration: entry.get("is_calibration").value === true,
    });
  }

  #kindOf(entry: Part): CollectionKind {
    const kind = entry.get("collection_type").text().toUpperCase();
    return Object.hasOwn(KINDS, kind)
      ? KINDS[kind]
      : entry.refuse(`"${kind}" is not a kind of collection.`, suggest(kind, Object.keys(KINDS)));
  }

  #readCollection(entry: Part): void {
    // Old chains list each child with a restriction after it.
    const children = entry
      .get("children")
      .list()
      .map((child) => (Array.isArray(child.value) ? String(child.value[0]) : child.text()));
    const name = entry.get("name").text();
    this.#collections.set(name, { name, kind: this.#kindOf(entry), children });
  }

  #addCollection(name: string, kind: CollectionKind): void {
    if (!this.#collections.has(name)) this.#collections.set(name, { name, kind, children: [] });
  }

  #readDatasets(entry: Part): void {
    const [datasetType, run] = [entry.get("dataset_type").text(), entry.get("run").text()];
    this.#addCollection(run, "run");
    const oneOrMany = (part: Part): Part[] => (Array.isArray(part.value) ? part.list() : [part]);
    for (const record of entry.get("records").list()) {
      const ids = oneOrMany(record.get("dataset_id"));
      for (const [index, dataId] of oneOrMany(record.get("data_id")).entries()) {
        this.#indexOfId.set(String(ids[index]?.value), this.#datasets.length);
        this.#datasets.push({ datasetType, run, dataId: dataId.mapping() as DataId, path: record.get("path").text() });
      }
    }
  }

  #readAssociations(entry: Part): void {
    const collection = entry.get("collection").text();
    this.#addCollection(collection, this.#kindOf(entry));
    const add = (owner: Part, validity?: Timespan): void => {
      for (const id of owner.get("dataset_ids").list()) {
        const dataset = this.#indexOfId.get(id.text()) ?? id.refuse(`no dataset of this file has the id ${id.text()}.`);
        this.#members.push({ collection, dataset, validity });
      }
    };
    add(entry);
    for (const range of entry.get("validity_ranges").list()) {
      const timespan = range.get("timespan");
      if (timespan.value !== "EMPTY") add(range, readTimespan(timespan.isAbsent ? range : timespan));
    }
  }
}
