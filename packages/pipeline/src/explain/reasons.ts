import type { InputList, QuantumRecord } from "@skyloom/butler";
import { isInPlace } from "../planner/changes.ts";
import { DataIdMap } from "../planner/data-id-map.ts";
import type { Planner } from "../planner/planner.ts";
import { type InputSet, isFuture, type Quantum } from "../planner/quantum.ts";
import { resolveInput } from "../planner/resolve-inputs.ts";
import { shownKeyOf } from "../planner/reuse.ts";
import type { TaskPlan } from "../planner/task-plan.ts";
import { detailsOf, newestByKey } from "../provenance/quantum-record.ts";
import { RunArchive } from "../provenance/run-provenance.ts";
import { recordChanges, taskChanges } from "./key-changes.ts";

export interface Reason {
  readonly reason: string;
  /** How many quanta it holds for. */
  readonly count: number;
}

/** Says why quanta must run, by comparing each with the one that made what the output chain holds in its place. */
export class Explainer {
  readonly #archive: RunArchive;
  readonly #waitsFor = new WeakMap<InputSet, string | undefined>();

  constructor(private readonly planner: Planner) {
    this.#archive = new RunArchive(planner.scope.butler);
  }

  /** The commonest first. It also warns, through the planner, of products about to be made from less. */
  async explain(plan: TaskPlan, quanta: readonly Quantum[]): Promise<Reason[]> {
    const { scope, forced } = this.planner;
    const toRun = quanta.filter(({ hasEnded }) => !hasEnded);
    if (plan.node.outputs.every(({ datasetType }) => !scope.types.has(datasetType))) {
      return toRun.length > 0 ? [{ reason: "new", count: toRun.length }] : [];
    }
    const gathers = plan.node.inputs.some(({ multiple, prerequisite }) => multiple && !prerequisite);
    const replacing = quanta.filter((q) => !q.hasEnded || (gathers && q.state === "reused" && !isInPlace(scope, q)));
    const priors = await newestByKey(scope.butler, replacing.map(shownKeyOf));
    const priorOf = (quantum: Quantum): QuantumRecord | undefined => priors.get(shownKeyOf(quantum) ?? "");
    if (gathers) this.#warnOfNarrowing(replacing, priorOf);
    const hidden = replacing.length > priors.size ? await this.#hiddenProducts(plan) : undefined;
    const counts = new Map<string, number>();
    for (const quantum of toRun) {
      const prior = priorOf(quantum);
      let reason = hidden?.has(quantum.dataId) ? "the last run made no product" : "new";
      if (forced.has(plan.label)) reason = "forced";
      else if (prior) reason = await this.#compare(quantum, prior);
      counts.set(reason, (counts.get(reason) ?? 0) + 1);
    }
    return [...counts].map(([reason, count]) => ({ reason, count })).sort((a, b) => b.count - a.count);
  }

  async #hiddenProducts({ node, group }: TaskPlan): Promise<DataIdMap<unknown> | undefined> {
    const { butler, types, path } = this.planner.scope;
    const type = node.outputs.find(({ optional }) => !optional)?.datasetType ?? "";
    if (!types.has(type) || path.ownRuns.size === 0) return undefined;
    return DataIdMap.of(group.required, await butler.queryTombstones(type, { collections: [...path.ownRuns] }));
  }

  #warnOfNarrowing(quanta: readonly Quantum[], priorOf: (quantum: Quantum) => QuantumRecord | undefined): void {
    const narrowed = quanta.flatMap((quantum) => {
      const countBefore = ({ port }: InputSet): number => priorOf(quantum)?.inputs[port.name]?.datasets.length ?? 0;
      const set = quantum.inputs.find((one) => !one.port.prerequisite && one.products.length < countBefore(one));
      return set
        ? [`${quantum.name} has ${set.products.length} ${set.port.datasetType}, and had ${countBefore(set)}`]
        : [];
    });
    if (narrowed.length === 0) return;
    const what = narrowed.length === 1 ? "a product is" : `the products of ${narrowed.length} quanta are`;
    const hint = this.planner.scope.isWhole ? "" : " To keep both, give this run a chain of its own with -o.";
    this.planner.warnings.push(`${what} replaced, from fewer inputs than before: ${narrowed[0]}.${hint}`);
  }

  async #compare(quantum: Quantum, prior: QuantumRecord): Promise<string> {
    if (quantum.key === prior.key) return "a product's file is lost";
    const priorTask = await this.#archive.taskOf(prior);
    const own = priorTask ? taskChanges(priorTask, quantum.task).map(({ description }) => description) : [];
    const inputs = quantum.inputs.flatMap((set) => this.#changeOfInput(set, prior.inputs[set.port.name]) ?? []);
    const records = this.planner.scope.records.recordsOf(quantum.plan.group, quantum.dataId);
    const changes = [...own, ...recordChanges(detailsOf(prior).records ?? {}, records), ...inputs];
    if (changes.length > 0) return changes.join("; ");
    const awaited = new Set(quantum.inputs.flatMap((set) => this.#awaited(set) ?? []));
    if (awaited.size > 0)
      return `unless ${[...awaited].join(" and ")} ${awaited.size > 1 ? "give" : "gives"} the same bytes again`;
    return "its config has other fields";
  }

  #changeOfInput(set: InputSet, before: InputList | undefined): string | undefined {
    const { datasetType, multiple, previous } = set.port;
    const countBefore = before?.datasets.length ?? 0;
    if (set.waiting > 0) return set.products.length < countBefore ? `fewer ${datasetType}` : undefined;
    const { digest, datasets } = resolveInput(this.planner.scope.records, set);
    if (digest === (before?.digest ?? "") || (previous && countBefore === 0)) return undefined;
    if (datasets.length === countBefore) return `${datasetType} changed`;
    if (multiple) return `${datasets.length > countBefore ? "more" : "fewer"} ${datasetType}`;
    return `${datasetType} ${countBefore === 0 ? "is new" : "has gone"}`;
  }

  /** The label of the task that an input is waiting for. */
  #awaited(set: InputSet): string | undefined {
    if (set.waiting === 0) return undefined;
    if (!this.#waitsFor.has(set)) this.#waitsFor.set(set, set.products.find(isFuture)?.maker.plan.label);
    return this.#waitsFor.get(set);
  }
}
