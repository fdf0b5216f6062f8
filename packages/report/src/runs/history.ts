import { groupBy } from "@skyloom/base";
import type { Butler } from "@skyloom/butler";
import { type History, type PortableTask, type QuantumHistory, readHistory } from "@skyloom/pipeline";

type Run = History["runs"][number];

/** A task, as the latest run that had it left it. */
export interface TaskHistory {
  readonly label: string;
  readonly className: string;
  readonly run: Run;
  /** The pipeline's own config first, then any for particular data. */
  readonly configs: readonly PortableTask[];
  /** The latest outcome for each data ID. */
  readonly quanta: readonly QuantumHistory[];
}

export interface RunHistory extends Pick<History, "runs" | "quanta"> {
  readonly tasks: readonly TaskHistory[];
}

export type Outcome = "done" | "failed" | "blocked" | "noWork";

export function withOutcome(quanta: readonly QuantumHistory[], outcome: Outcome): QuantumHistory[] {
  return quanta.filter(({ status }) => (status === "executed" || status === "reused" ? "done" : status) === outcome);
}

/** The tasks whose products this one reads. They may have run in another pipeline. */
export function sourcesOf(task: TaskHistory, tasks: readonly TaskHistory[]): TaskHistory[] {
  const read = new Set(task.configs.flatMap(({ inputs }) => inputs.map(({ datasetType }) => datasetType)));
  const makesInput = ({ outputs }: PortableTask): boolean => outputs.some(({ datasetType }) => read.has(datasetType));
  return tasks.filter((other) => other !== task && other.configs.some(makesInput));
}

export async function readRunHistory(butler: Butler, collections: readonly string[]): Promise<RunHistory> {
  const { runs, labels, quanta } = await readHistory(butler, { collections });
  const byLabel = groupBy(quanta, ({ label }) => label);
  const tasks = labels.map(({ label, className, run: name }) => {
    const run = runs.find((candidate) => candidate.run === name) ?? runs[0];
    const configs = run.tasks.filter((task) => task.label === label);
    return { label, className, run, configs, quanta: byLabel.get(label) ?? [] };
  });
  return { runs, quanta, tasks };
}
