import type { Butler, DataId, DatasetRef, DimensionRecord, InputList, QuantumRecord, RecordSet } from "@skyloom/butler";
import type { Records } from "@skyloom/task";
import { withoutEmptyFields } from "../keys/quantum-key.ts";
import type { InputSet, Quantum } from "../planner/quantum.ts";
import type { RecordIndex } from "../planner/record-index.ts";
import type { QuantumResult } from "./quantum-result.ts";

/** The engine's part of a stored quantum. It is part of the repo's format: add fields, and change none. */
interface QuantumDetails extends Omit<QuantumResult, "key" | "status"> {
  /** The id of its task in the run's provenance. */
  readonly task: string;
  /** Without their empty fields. */
  readonly records?: Records;
  /** The failure that blocked it. */
  readonly blockedBy?: { readonly label: string; readonly dataId: DataId; readonly message?: string };
}

/** The records that a deferred input showed, each once. */
export interface InputDetails {
  readonly records: RecordSet;
}

export const detailsOf = (record: QuantumRecord): QuantumDetails => record.details as QuantumDetails;

export function resultOf(record: QuantumRecord): QuantumResult {
  const status = record.status === "blocked" ? "failed" : record.status;
  return { ...detailsOf(record), key: record.key ?? "", status };
}

/** The latest quantum that ran to its end under each of these keys. */
export async function newestByKey(
  butler: Butler,
  keys: readonly (string | undefined)[],
  accept: (record: QuantumRecord) => boolean = () => true,
): Promise<Map<string, QuantumRecord>> {
  const newest = new Map<string, QuantumRecord>();
  const wanted = [...new Set(keys)].filter((key) => key !== undefined);
  if (wanted.length === 0) return newest;
  const startOf = (record: QuantumRecord): number => detailsOf(record).usage?.startedAt ?? 0;
  for (const record of await butler.provenance.quantaByKey(wanted)) {
    if (!record.key || (record.status !== "succeeded" && record.status !== "noWork")) continue;
    const rival = newest.get(record.key);
    if ((!rival || startOf(record) >= startOf(rival)) && accept(record)) newest.set(record.key, record);
  }
  return newest;
}

/** The quantum that made each of these datasets, for those that a pipeline made. */
export async function makersOf(
  butler: Butler,
  datasets: readonly DatasetRef[],
): Promise<Map<DatasetRef, QuantumRecord>> {
  const keys = [...new Set(datasets.flatMap(({ quantumKey }) => quantumKey ?? []))];
  // A task that is not deterministic can leave several results under one key.
  const byContent = new Map<string, QuantumRecord[]>();
  for (const record of keys.length > 0 ? await butler.provenance.quantaByKey(keys) : []) {
    for (const sha256 of new Set(detailsOf(record).outputs.map((file) => file.sha256))) {
      byContent.set(record.key + sha256, [...(byContent.get(record.key + sha256) ?? []), record]);
    }
  }
  const makers = new Map<DatasetRef, QuantumRecord>();
  for (const dataset of datasets) {
    const records = byContent.get(`${dataset.quantumKey}${dataset.sha256}`) ?? [];
    const maker = records.find(({ run }) => run === dataset.run) ?? records.at(-1);
    if (maker) makers.set(dataset, maker);
  }
  return makers;
}

const compactRecords = new WeakMap<DimensionRecord, DimensionRecord>();
const inputLists = new WeakMap<InputSet, InputList>();

function compact(record: DimensionRecord): DimensionRecord {
  const compacted = compactRecords.get(record) ?? withoutEmptyFields(record);
  compactRecords.set(record, compacted);
  return compacted;
}

function distinctRecords(all: readonly (Records | undefined)[]): RecordSet {
  const byElement: Record<string, Set<DimensionRecord>> = {};
  for (const records of all) {
    for (const element in records) byElement[element] = (byElement[element] ?? new Set()).add(records[element]);
  }
  return Object.fromEntries(Object.entries(byElement).map(([name, records]) => [name, [...records].map(compact)]));
}

function inputListOf(set: InputSet): InputList {
  const { datasets = [], digest = "" } = set.resolved ?? {};
  const list = inputLists.get(set) ?? {
    digest,
    datasetType: set.port.datasetType,
    datasets: datasets.map(({ dataId, sha256 }) => ({ dataId, sha256 })),
    details: set.port.deferred ? { records: distinctRecords(datasets.map(({ records }) => records)) } : undefined,
  };
  if (set.port.multiple) inputLists.set(set, list);
  return list;
}

/** The provenance of a quantum that was run, with all that it takes to run it again. */
export function recordOfResult(
  run: string,
  index: RecordIndex,
  quantum: Quantum,
  result: QuantumResult,
): QuantumRecord {
  const { plan, task, dataId } = quantum;
  const { key, status, ...rest } = result;
  const records: Record<string, DimensionRecord> = { ...index.recordsOf(plan.group, dataId) };
  for (const element in records) records[element] = compact(records[element]);
  const inputs: Record<string, InputList> = {};
  for (const set of quantum.inputs) if (set.resolved?.datasets.length) inputs[set.port.name] = inputListOf(set);
  const details: QuantumDetails = { ...rest, task: task.id, records };
  return { run, label: plan.label, dataId, key, status, inputs, details };
}

/** The provenance of a quantum that made nothing and was not run. It has no key, so that nothing reuses it. */
export function recordOfOmission(run: string, quantum: Quantum): QuantumRecord {
  const { plan, task, dataId, state, message, blockedBy: root } = quantum;
  const blockedBy = root && { label: root.plan.label, dataId: root.shortDataId, message: root.message };
  const status = state === "noWork" || state === "failed" ? state : "blocked";
  const details: QuantumDetails = { task: task.id, outputs: [], message, blockedBy };
  return { run, label: plan.label, dataId, key: undefined, status, inputs: {}, details };
}
