import { suggest, UserError } from "@skyloom/base";
import { type Butler, type DataId, MAIN_CHAIN, pickValues, type QuantumRecord } from "@skyloom/butler";
import { compareDataIds, DataIdMap } from "../planner/data-id-map.ts";
import type { Ending } from "../planner/quantum.ts";
import type { Condition } from "../planner/scope.ts";
import { productsIn } from "./dataset-finder.ts";
import { detailsOf, makersOf } from "./quantum-record.ts";
import type { LogLine, Usage } from "./quantum-result.ts";
import { RunArchive, type RunProvenance, type StoredLabel } from "./run-provenance.ts";

const UNPRODUCTIVE = ["failed", "blocked", "noWork"] as const;

export interface QuantumHistory {
  readonly label: string;
  /** Without its implied values. */
  readonly dataId: DataId;
  /** `reused` if the run that holds its products took them from another. */
  readonly status: Ending;
  /** The run in which it ran, or was found not to. */
  readonly run: string;
  /** The id of its config among that run's `tasks`. */
  readonly task: string;
  /** Why it failed, was blocked or had no work. */
  readonly message?: string;
  readonly log: readonly LogLine[];
  readonly metadata: Readonly<Record<string, unknown>>;
  /** Missing if it never ran. */
  readonly usage?: Usage;
  readonly attempts: number;
}

export interface History {
  /** Newest first. */
  readonly runs: readonly (RunProvenance & { readonly run: string })[];
  /** Each task as the newest run that has it describes it, with those of older pipelines first. */
  readonly labels: readonly (StoredLabel & { readonly run: string })[];
  /** The latest outcome for each label and data ID, in that order. */
  readonly quanta: readonly QuantumHistory[];
}

export interface HistoryQuery extends Condition {
  /** A chain or runs. By default, `main`. */
  readonly collections?: readonly string[];
  readonly label?: string;
}

function toHistory({ label, dimensions }: StoredLabel, record: QuantumRecord, holder: string): QuantumHistory {
  const { task, message, log = [], metadata = {}, usage, attempts = usage ? 1 : 0 } = detailsOf(record);
  const success = record.run === holder ? "executed" : "reused";
  const status = record.status === "succeeded" ? success : record.status;
  const dataId = pickValues(dimensions, record.dataId);
  return { label, dataId, status, run: record.run, task, message, log, metadata, usage, attempts };
}

async function quantaOf(
  butler: Butler,
  stored: StoredLabel,
  runs: History["runs"],
  { collections = [MAIN_CHAIN], where, bind }: HistoryQuery,
): Promise<QuantumHistory[]> {
  const { label, dimensions } = stored;
  const outputs = runs.flatMap(({ tasks }) => tasks).find(({ id }) => id === label)?.outputs ?? [];
  const found = new DataIdMap<boolean>(dimensions);
  const quanta: QuantumHistory[] = [];
  const add = (record: QuantumRecord, holder: string): void => {
    if (!found.has(record.dataId)) quanta.push(toHistory(stored, record, holder));
    found.set(record.dataId, true);
  };
  const products = await productsIn(
    butler,
    collections,
    { where, bind },
    new Set(outputs.map(({ datasetType }) => datasetType)),
  );
  for (const [dataset, maker] of await makersOf(butler, products)) add(maker, dataset.run);
  // What made no product is known only by its own record.
  const statuses = outputs.every(({ optional, multiple }) => optional || multiple) ? [undefined] : UNPRODUCTIVE;
  const allowed = where
    ? DataIdMap.ofDataIds(dimensions, await butler.queryDataIds(dimensions, { where, bind }))
    : undefined;
  for (const { run } of runs.filter(({ labels }) => labels.some((other) => other.label === label))) {
    for (const status of statuses) {
      for (const record of await butler.provenance.queryQuanta({ runs: [run], label, status })) {
        if (detailsOf(record).outputs.length === 0 && (allowed?.has(record.dataId) ?? true)) add(record, run);
      }
    }
  }
  return quanta.sort((a, b) => compareDataIds(dimensions, a.dataId, b.dataId));
}

/** What the pipelines behind some collections did: their runs, config and graph, and each quantum's outcome. */
export async function readHistory(butler: Butler, query: HistoryQuery = {}): Promise<History> {
  const stored = await new RunArchive(butler).runsOf(query.collections ?? [MAIN_CHAIN]);
  const runs = stored.map(({ run, provenance }) => ({ run, ...provenance }));
  const byLabel = new Map<string, History["labels"][number]>();
  for (const { run, labels } of runs.toReversed()) {
    for (const label of labels) byLabel.set(label.label, { ...label, run });
  }
  if (query.label !== undefined && !byLabel.has(query.label)) {
    throw new UserError(`no task "${query.label}" has run there.`, { hint: suggest(query.label, byLabel.keys()) });
  }
  const labels = [...byLabel.values()];
  let quanta: QuantumHistory[] = [];
  for (const label of labels) {
    if ((query.label ?? label.label) === label.label)
      quanta = quanta.concat(await quantaOf(butler, label, runs, query));
  }
  return { runs, labels, quanta };
}
