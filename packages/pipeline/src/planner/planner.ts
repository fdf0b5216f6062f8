import { messageOf, suggest, UserError } from "@skyloom/base";
import { type Butler, formatDataId } from "@skyloom/butler";
import type { Pipeline } from "../definition/index.ts";
import type { OutputFile, QuantumResult } from "../provenance/quantum-result.ts";
import { checkAgainstRepo } from "./dataset-types.ts";
import { findEarlierProducts } from "./earlier-products.ts";
import { type PlanningContext, planNextCycle, planTask } from "./plan-task.ts";
import type { Producer } from "./products.ts";
import type { Quantum } from "./quantum.ts";
import { CYCLE } from "./record-index.ts";
import { obstacleOf } from "./resolve-inputs.ts";
import { keyOfQuantum, shownResult, storedResults } from "./reuse.ts";
import { type DataSelection, openScope, type Scope } from "./scope.ts";
import { TaskPlan } from "./task-plan.ts";
import { Variants } from "./variants.ts";

export interface PlannerOptions extends DataSelection {
  /** The labels of tasks to redo even where their keys are known. */
  readonly force?: readonly string[];
}

/** A preview writes nothing, and estimates the tasks that a run would plan only later. */
type PlanningMode = "preview" | "run";

/** Builds the quantum graph task by task, and decides for each quantum, once its inputs are known, whether to run it. */
export class Planner implements PlanningContext {
  readonly plans: readonly TaskPlan[];
  readonly variants: Variants;
  readonly producers = new Map<string, Producer>();
  readonly forced: ReadonlySet<string>;
  readonly warnings: string[];

  private constructor(
    readonly pipeline: Pipeline,
    readonly scope: Scope,
    private readonly mode: PlanningMode,
    force: readonly string[],
  ) {
    this.plans = pipeline.tasks.map((node) => new TaskPlan(node, scope.group(node.dimensions)));
    this.variants = new Variants(scope);
    this.forced = new Set(force);
    this.warnings = [...pipeline.warnings];
    for (const plan of this.plans) {
      checkAgainstRepo(scope, plan.node);
      for (const output of plan.node.outputs) this.producers.set(output.datasetType, { plan, output });
    }
    const labels = this.plans.map(({ label }) => label);
    const unknown = force.find((label) => !labels.includes(label));
    if (unknown !== undefined) {
      throw new UserError(`there is no task "${unknown}" to force.`, { hint: suggest(unknown, labels) });
    }
  }

  static async open(butler: Butler, pipeline: Pipeline, options: PlannerOptions, mode: PlanningMode): Promise<Planner> {
    const scope = await openScope(butler, pipeline.instrument, options);
    const planner = new Planner(pipeline, scope, mode, options.force ?? []);
    for (const node of pipeline.tasks) await planner.variants.base(node);
    return planner;
  }

  /** Plans every task and cycle that can be planned yet, and gives those of their quanta that can be run at once. */
  async advance(): Promise<Quantum[]> {
    let ready: Quantum[] = [];
    for (const plan of this.plans) {
      if (plan.progress === "unplanned") ready = ready.concat(await this.#planIfPossible(plan));
      while (plan.progress === "repeating" && plan.remaining === 0) ready = ready.concat(await this.#repeat(plan));
    }
    return ready;
  }

  /** Takes quanta whose inputs have all ended, and ends those that need no running, and so on down. Gives the rest. */
  async decide(quanta: readonly Quantum[]): Promise<Quantum[]> {
    const ready: Quantum[] = [];
    for (let wave = quanta; wave.length > 0; ) {
      const unblocked: Quantum[] = [];
      const keyed = wave.filter((quantum) => !this.#endQuickly(quantum, unblocked));
      const stored = await storedResults(
        this.scope,
        keyed.filter(({ plan }) => !this.forced.has(plan.label)),
      );
      for (const quantum of keyed) {
        const result = stored.get(quantum);
        if (result) this.#end(quantum, await this.#adopt(quantum, result), "reused", unblocked);
        else {
          quantum.state = "ready";
          ready.push(quantum);
        }
      }
      wave = unblocked;
    }
    return ready;
  }

  /** Ends a quantum that has been run. Gives the result that stands: a failure, if the repo cannot take it in. */
  async finish(quantum: Quantum, result: QuantumResult, unblocked: Quantum[]): Promise<QuantumResult> {
    const adopted = await this.#adopt(quantum, result);
    this.#end(quantum, adopted, "executed", unblocked);
    return adopted;
  }

  /** Blocks every quantum that has not ended, planned yet or not. */
  async abandon(reason: string): Promise<void> {
    do {
      for (const quantum of this.plans.flatMap(({ quanta }) => quanta)) {
        if (quantum.hasEnded) continue;
        quantum.message = reason;
        quantum.end("blocked", []);
      }
    } while ((await this.advance()).length > 0);
  }

  #ancestorsOf({ label }: TaskPlan): TaskPlan[] {
    const labels = new Set([label]);
    for (const later of labels) for (const earlier of this.pipeline.graph.inNeighbors(later)) labels.add(earlier);
    return this.plans.filter((plan) => plan.label !== label && labels.has(plan.label));
  }

  async #planIfPossible(plan: TaskPlan): Promise<Quantum[]> {
    const ancestors = this.#ancestorsOf(plan);
    const isUnsure = (other: TaskPlan): boolean =>
      other.progress !== "planned" || (other.shapesLaterTasks && other.remaining > 0);
    plan.isProvisional = ancestors.some(isUnsure);
    if (plan.isProvisional && this.mode === "run") return [];
    if (plan.group.has(CYCLE) && this.mode === "run") await this.#declareCycles(plan.node.repeat?.max ?? 1);
    const quanta = await planTask(this, plan, ancestors);
    await findEarlierProducts(this, plan);
    plan.progress = plan.node.repeat ? "repeating" : "planned";
    return this.decide(quanta.filter((quantum) => quantum.waiting === 0));
  }

  async #declareCycles(count: number): Promise<void> {
    const { butler } = this.scope;
    if ((await butler.queryRecords(CYCLE)).length >= count) return;
    await butler.insertRecords({ [CYCLE]: Array.from({ length: count }, (_, id) => ({ id })) });
  }

  async #repeat(plan: TaskPlan): Promise<Quantum[]> {
    const { until = "", max = 1 } = plan.node.repeat ?? {};
    const cycle = Number(plan.quanta.at(-1)?.dataId[CYCLE]);
    const unfinished = plan.quanta.filter(
      ({ dataId, state, hasConverged }) =>
        dataId[CYCLE] === cycle && !hasConverged && ["executed", "reused"].includes(state),
    );
    if (unfinished.length > 0 && cycle + 1 < max) return this.decide(await planNextCycle(this, plan, unfinished));
    if (unfinished.length > 0) {
      this.warnings.push(
        `${unfinished[0].name} is the last cycle that repeat.max allows, and "${until}" is not yet true.`,
      );
    }
    plan.progress = "planned";
    return [];
  }

  /** Gives the quantum its key, and ends it if that needs no query. */
  #endQuickly(quantum: Quantum, unblocked: Quantum[]): boolean {
    const obstacle = obstacleOf(this.scope.records, quantum);
    if (obstacle) {
      quantum.message = obstacle.message;
      quantum.blockedBy = obstacle.root;
      quantum.end(obstacle.state, unblocked);
      return true;
    }
    quantum.key = keyOfQuantum(this.scope, quantum);
    const shown = this.forced.has(quantum.plan.label) ? undefined : shownResult(this.scope, quantum, quantum.key);
    if (shown) this.#end(quantum, shown, "reused", unblocked);
    return shown !== undefined;
  }

  #end(quantum: Quantum, result: QuantumResult, success: "executed" | "reused", unblocked: Quantum[]): void {
    const { key, outputs, declared, message, metadata, status } = result;
    quantum.key = key;
    quantum.outputs = outputs;
    quantum.declared = declared;
    quantum.message = message;
    const until = quantum.plan.node.repeat?.until;
    quantum.hasConverged = until !== undefined && metadata?.[until] === true;
    quantum.end(status === "succeeded" ? success : status, unblocked);
  }

  /** Takes in the records that a result declares, and completes the data IDs that its task chose. */
  async #adopt(quantum: Quantum, result: QuantumResult): Promise<QuantumResult> {
    const { butler, records } = this.scope;
    try {
      if (result.declared && this.mode === "run") {
        await butler.insertRecords(result.declared);
        for (const element of butler.universe.elements) await records.reload(element);
      }
      const ports = quantum.task.outputs.filter(({ multiple }) => multiple);
      for (const { dimensions } of ports) await records.load(this.scope.group(dimensions));
      return ports.length > 0
        ? { ...result, outputs: result.outputs.map((file) => this.#expand(quantum, file)) }
        : result;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { ...result, status: "failed", outputs: [], declared: undefined, message: messageOf(error) };
    }
  }

  #expand({ task }: Quantum, file: OutputFile): OutputFile {
    const port = task.outputs.find(({ name }) => name === file.output);
    if (!file.dataId || !port) return file;
    const dataId = this.scope.records.expand(this.scope.group(port.dimensions), file.dataId);
    if (typeof dataId !== "string") return { ...file, dataId };
    throw new UserError(
      `the output "${port.name}" has ${formatDataId(file.dataId)}, but the repo has no such ${dataId}.`,
      {
        hint: "Return only data IDs that the repo knows, or declare their records on the output.",
      },
    );
  }
}
