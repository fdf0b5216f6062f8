import { canonicalText } from "@skyloom/base";
import { groupBy } from "@skyloom/base";
import { type Butler, type QuantumRecord } from "@skyloom/butler";
import {
  type PortableTask,
  type QuantumDetails,
  RunArchive,
  type RunProvenance,
  type StoredLabel,
} from "@skyloom/pipeline";
import { datasetsOf } from "../products.ts";

export type Quantum = QuantumRecord<QuantumDetails>;

export interface PipelineRun {
  readonly run: string;
  readonly provenance: RunProvenance;
}

/** A task, as the latest run that had it left it. */
export interface TaskHistory extends PipelineRun {
  readonly stored: StoredLabel;
  /** The pipeline's own config first, then any for particular data. */
  readonly configs: readonly PortableTask[];
  /** Those behind the products that the collections answer with, and those that made none and stand unmended. */
  readonly quanta: readonly Quantum[];
}

export interface History {
  /** Newest first. */
  readonly runs: readonly PipelineRun[];
  /** Each after those that it reads from. */
  readonly tasks: readonly TaskHistory[];
}

export const withStatus = (quanta: readonly Quantum[], status: Quantum["status"]): Quantum[] =>
  quanta.filter((quantum) => quantum.status === status);

/** Wherever they ran: a product that was reused was made in an earlier run. */
async function makersOfProducts(butler: Butler, task: PortableTask): Promise<Quantum[]> {
  const keys = new Set<string>();
  for (const { datasetType } of task.outputs) {
    for (const { quantumKey } of await datasetsOf(butler, datasetType)) if (quantumKey) keys.add(quantumKey);
  }
  const makers = keys.size > 0 ? await butler.provenance.quantaByKey<QuantumDetails>([...keys]) : [];
  return [...new Map(withStatus(makers, "succeeded").map((quantum) => [quantum.key, quantum])).values()];
}

/** For each data ID that now has no product, what last became of it. */
async function unmendedQuanta(
  butler: Butler,
  label: string,
  runs: readonly PipelineRun[],
  made: readonly Quantum[],
): Promise<Quantum[]> {
  const settled = new Set(made.map(({ dataId }) => canonicalText(dataId)));
  const byRun = groupBy(
    await butler.provenance.queryQuanta<QuantumDetails>({ label, runs: runs.map(({ run }) => run) }),
    ({ run }) => run,
  );
  return runs
    .flatMap(({ run }) => byRun.get(run) ?? [])
    .filter(({ dataId, status }) => {
      const id = canonicalText(dataId);
      const isLatest = !settled.has(id);
      settled.add(id);
      return isLatest && status !== "succeeded";
    });
}

function inRunningOrder(tasks: readonly TaskHistory[]): TaskHistory[] {
  const ordered = new Set<TaskHistory>();
  const visited = new Set<TaskHistory>();
  const visit = (task: TaskHistory): void => {
    if (visited.has(task)) return;
    visited.add(task);
    for (const source of sourcesOf(task, tasks)) visit(source);
    ordered.add(task);
  };
  for (const task of tasks) visit(task);
  return [...ordered];
}

/** The tasks whose products this one reads. They may have run in another pipeline. */
export function sourcesOf(task: TaskHistory, tasks: readonly TaskHistory[]): TaskHistory[] {
  const read = new Set(task.configs.flatMap(({ inputs }) => inputs.map(({ datasetType }) => datasetType)));
  const makesInput = ({ outputs }: PortableTask): boolean => outputs.some(({ datasetType }) => read.has(datasetType));
  return tasks.filter((other) => other !== task && other.configs.some(makesInput));
}

export async function readHistory(butler: Butler, collections: readonly string[]): Promise<History> {
  const runs = await new RunArchive(butler).runsOf(collections);
  const tasks = new Map<string, TaskHistory>();
  for (const { run, provenance } of runs) {
    for (const stored of provenance.labels.filter(({ label }) => !tasks.has(label))) {
      const configs = provenance.tasks.filter(({ label }) => label === stored.label);
      const made = configs.length > 0 ? await makersOfProducts(butler, configs[0]) : [];
      const quanta = [...made, ...(await unmendedQuanta(butler, stored.label, runs, made))];
      tasks.set(stored.label, { run, provenance, stored, configs, quanta });
    }
  }
  return { runs, tasks: inRunningOrder([...tasks.values()]) };
}
