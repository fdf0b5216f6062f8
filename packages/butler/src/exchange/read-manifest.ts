import type { KeyPath } from "@skyloom/base";
import type { CollectionKind } from "../collections/collection.ts";
import type { TombstoneRef } from "../datasets/dataset.ts";
import type { DataId } from "../dimensions/data-id.ts";
import type { DimensionRecord, Timespan } from "../dimensions/record.ts";
import { QUANTUM_STATUSES, type QuantumRecord } from "../provenance/quantum.ts";
import type { ListContent } from "../provenance/store.ts";
import { jsonStorage } from "../storage/json-storage.ts";
import { MANIFEST_FORMAT, type Parcel, type ParcelMember } from "./parcel.ts";
import { Part } from "./part.ts";

const texts = (part: Part): string[] => part.list().map((item) => item.text());

const dataIdOf = (part: Part): DataId => part.get("dataId").mapping() as DataId;

/** Reads the `export.json` of skyloom's own export. */
export async function readManifest(path: string): Promise<Parcel> {
  const locate = (keys: KeyPath): string => (keys.length > 0 ? `${path}, at ${keys.join(".")}` : path);
  const root = new Part(await jsonStorage.read(path, {}), locate);
  const format = root.get("skyloomExport").value;
  if (typeof format !== "number")
    root.refuse("this is not an export.", "Name the folder that `skyloom export` wrote, or Rubin's export YAML.");
  if (format !== MANIFEST_FORMAT)
    root.refuse(`this export has format ${format}, which this release cannot read.`, "Install a newer skyloom.");
  const each = <Item>(key: string, read: (part: Part) => Item): Item[] => root.get(key).list().map(read);
  const datasets = each("datasets", (part) => ({
    ...readEntry(part),
    path: part.get("path").text(),
    sha256: part.get("sha256").text(),
  }));
  const inputLists = new Map(each("inputLists", (part) => [part.get("digest").text(), readContent(part)] as const));
  const records = root.get("records");
  const recordsOf = (element: string): DimensionRecord[] =>
    records
      .get(element)
      .list()
      .map((part) => part.mapping() as DimensionRecord);
  return {
    records: Object.fromEntries(Object.keys(records.mapping()).map((element) => [element, recordsOf(element)])),
    datasetTypes: each("datasetTypes", (part) => ({
      name: part.get("name").text(),
      dimensions: texts(part.get("dimensions")),
      storageClass: part.get("storageClass").text(),
      isCalibration: part.get("isCalibration").value === true,
    })),
    collections: each("collections", (part) => ({
      name: part.get("name").text(),
      kind: part.get("kind").text() as CollectionKind,
      children: texts(part.get("children")),
    })),
    datasets,
    tombstones: each("tombstones", readEntry),
    members: each("members", (part) => readMember(part, datasets.length)),
    quanta: each("quanta", (part) => readQuantum(part, inputLists)),
    runs: each("runs", (part) => ({ run: part.get("run").text(), provenance: part.get("provenance").value })),
  };
}

function readEntry(part: Part): TombstoneRef {
  return {
    datasetType: part.get("datasetType").text(),
    run: part.get("run").text(),
    dataId: dataIdOf(part),
    quantumKey: part.get("quantumKey").optionalText(),
  };
}

function readMember(part: Part, datasetCount: number): ParcelMember {
  const dataset = part.get("dataset").value as number;
  if (!Number.isInteger(dataset) || dataset < 0 || dataset >= datasetCount)
    part.refuse("this names no dataset of the export.");
  return {
    collection: part.get("collection").text(),
    dataset,
    validity: part.get("validity").value as Timespan | undefined,
  };
}

function readContent(list: Part): ListContent {
  const readInput = (item: Part) => ({ dataId: dataIdOf(item), sha256: item.get("sha256").text() });
  return { datasets: list.get("datasets").list().map(readInput), details: list.get("details").value };
}

function readQuantum(part: Part, inputLists: ReadonlyMap<string, ListContent>): QuantumRecord {
  const connections = part.get("inputs");
  const inputs = Object.keys(connections.mapping()).map((name) => {
    const list = connections.get(name);
    const digest = list.get("digest").text();
    const content = list.get("datasets").isAbsent ? inputLists.get(digest) : readContent(list);
    if (!content) list.refuse("this list of inputs is missing.");
    return [name, { digest, datasetType: list.get("datasetType").text(), ...content }];
  });
  const status = part.get("status");
  return {
    run: part.get("run").text(),
    label: part.get("label").text(),
    dataId: dataIdOf(part),
    key: part.get("key").optionalText(),
    status:
      QUANTUM_STATUSES.find((known) => known === status.value) ?? status.refuse("this is not a quantum's status."),
    inputs: Object.fromEntries(inputs),
    details: part.get("details").value,
  };
}
