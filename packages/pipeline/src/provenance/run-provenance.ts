import type { Butler, QuantumRecord } from "@skyloom/butler";
import type { Repeat } from "../definition/index.ts";
import type { PortableTask } from "../keys/portable-task.ts";
import type { Condition } from "../planner/scope.ts";
import { flatten } from "../planner/search-path.ts";
import type { QuantumCounts } from "../planner/task-plan.ts";
import { detailsOf } from "./quantum-record.ts";

export interface StoredLabel {
  readonly label: string;
  /** The name that the task is exported under. */
  readonly className: string;
  readonly dimensions: readonly string[];
  readonly repeat?: Repeat;
  /** The labels whose products it reads. */
  readonly after: readonly string[];
  readonly counts: QuantumCounts;
}

/** What a run stores of itself. It is part of the repo's format: add fields, and change none. */
export interface RunProvenance extends Condition {
  readonly pipeline: string;
  readonly description: string;
  /** `running` is also what a run that was killed leaves. */
  readonly status: "running" | "finished" | "stopped";
  /** In UTC, as ISO 8601. */
  readonly startedAt: string;
  readonly endedAt?: string;
  readonly output: string;
  /** The collections that inputs were sought in, other than the output's own runs. */
  readonly inputs: readonly string[];
  /** In the order in which they can run. */
  readonly labels: readonly StoredLabel[];
  /** Each config that was used. The one whose id is its label is the pipeline's own. */
  readonly tasks: readonly PortableTask[];
  /** The absolute paths of the plugins. */
  readonly plugins: readonly string[];
  /** Of skyloom, Node and the packages that plugins use. */
  readonly versions: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}

/** Reads the provenance of runs, each once. */
export class RunArchive {
  readonly #runs = new Map<string, Promise<RunProvenance | undefined>>();

  constructor(private readonly butler: Butler) {}

  /** Undefined for a run that no pipeline made. */
  get(run: string): Promise<RunProvenance | undefined> {
    const provenance =
      this.#runs.get(run) ?? (this.butler.provenance.getRun(run) as Promise<RunProvenance | undefined>);
    this.#runs.set(run, provenance);
    return provenance;
  }

  async taskOf(record: QuantumRecord): Promise<PortableTask | undefined> {
    return (await this.get(record.run))?.tasks.find(({ id }) => id === detailsOf(record).task);
  }

  /** The runs of these collections that pipelines made, in the order of the search. */
  async runsOf(collections: readonly string[]): Promise<{ run: string; provenance: RunProvenance }[]> {
    const runs = [];
    for (const run of await flatten(this.butler, collections)) {
      const provenance = await this.get(run);
      if (provenance) runs.push({ run, provenance });
    }
    return runs;
  }
}
