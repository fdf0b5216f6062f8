import { type Planner, PlanSummarizer, type Quantum, type QuantumResult, RunRecorder } from "@skyloom/pipeline";
import type { Executor, ExecutorFactory } from "../executor.ts";
import { Inbox, type Report } from "./inbox.ts";
import { ProgressMeter, type RunEvent } from "./progress.ts";
import { failureOf, partialGathers, type RunSummary, summarize, withOrigins } from "./summary.ts";
import { TaskWarnings } from "./task-warnings.ts";
import { buildChains, unitOf } from "./work-units.ts";

/** The most finished work that a killed coordinator can lose. */
const COMMIT_INTERVAL_MS = 250;

export interface CoordinatorOptions {
  readonly makeExecutor: ExecutorFactory;
  readonly workerPath: string;
  /** Stop at the first failure. */
  readonly failFast?: boolean;
  /** Stops the run. Finished work is kept. */
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
}

/** Feeds a planner's quanta to an executor, and their results back to the planner and the registry. */
export class Coordinator {
  readonly #inbox = new Inbox();
  readonly #meter = new ProgressMeter();
  readonly #taskWarnings = new TaskWarnings();
  readonly #recorder: RunRecorder;
  readonly #summarizer: PlanSummarizer;
  /** The quanta that the executor has, both ways round. */
  readonly #unitIds = new Map<Quantum, number>();
  readonly #submitted = new Map<number, Quantum>();
  /** Results that came before their quanta were known to be ready, by key. */
  readonly #early = new Map<string, QuantumResult>();
  #executor: Executor | undefined;
  #nextUnitId = 0;
  #warningsTold = 0;
  #savedAt = 0;

  constructor(
    private readonly planner: Planner,
    private readonly options: CoordinatorOptions,
  ) {
    this.#recorder = new RunRecorder(planner);
    this.#summarizer = new PlanSummarizer(planner);
  }

  async run(): Promise<RunSummary> {
    const { signal } = this.options;
    const wake = (): void => this.#inbox.wake();
    signal?.addEventListener("abort", wake);
    try {
      await this.#runStages();
      await this.#conclude();
    } catch (error) {
      // What has finished is kept if it can be; the first fault is the one to tell.
      if (this.#executor) await this.#conclude().catch(() => {});
      throw error;
    } finally {
      signal?.removeEventListener("abort", wake);
      await this.#executor?.close();
    }
    return summarize(this.planner, this.#recorder.run, signal?.aborted ?? false);
  }

  get #mustStop(): boolean {
    const { signal, failFast } = this.options;
    return Boolean(signal?.aborted || (failFast && this.planner.plans.some(({ counts }) => counts.failed > 0)));
  }

  /** A stage is all that can be planned before anything more has run. */
  async #runStages(): Promise<void> {
    while (!this.#mustStop) {
      const ready = await this.planner.advance();
      const plan = await this.#summarizer.summarize();
      this.options.onEvent?.({ kind: "planned", plan });
      this.#tellWarnings();
      if (ready.length === 0 || this.#mustStop) return;
      await this.#dispatch(ready);
      while (this.#submitted.size > 0 && !this.#mustStop) {
        await this.#dispatch(await this.#receive(await this.#inbox.next(COMMIT_INTERVAL_MS)));
        await this.#saveIfDue();
        this.options.onEvent?.({ kind: "progress", ...this.#meter.read(this.planner) });
      }
      await this.#recorder.save();
    }
  }

  async #conclude(): Promise<void> {
    const { planner } = this;
    const isComplete = planner.plans.every(({ progress, remaining }) => progress === "planned" && remaining === 0);
    if (!isComplete) {
      await this.#receive(this.#inbox.drain());
      await this.#recorder.save();
      // A run that is stopped before it has any result leaves the chain as it was.
      const leavesChain = !this.#recorder.run && planner.plans.every(({ counts }) => counts.failed === 0);
      await planner.abandon("the run stopped before it.");
      if (leavesChain) return;
    }
    planner.warnings.push(...partialGathers(planner));
    await this.#recorder.close(isComplete ? "finished" : "stopped");
    // Added after the run is recorded, since the quanta's logs already keep these.
    planner.warnings.push(...this.#taskWarnings.lines());
    this.#tellWarnings();
  }

  async #saveIfDue(): Promise<void> {
    if (performance.now() - this.#savedAt < COMMIT_INTERVAL_MS) return;
    await this.#recorder.save();
    this.#savedAt = performance.now();
  }

  #tellWarnings(): void {
    const { warnings } = this.planner;
    for (const message of warnings.slice(this.#warningsTold)) this.options.onEvent?.({ kind: "warning", message });
    this.#warningsTold = warnings.length;
  }

  /** Gives the quanta that these reports leave ready to run. */
  async #receive(reports: readonly Report[]): Promise<Quantum[]> {
    const unblocked: Quantum[] = [];
    const again: Quantum[] = [];
    for (const [unitId, result] of reports) {
      const quantum = this.#submitted.get(unitId);
      if (!quantum) continue;
      this.#submitted.delete(unitId);
      this.#unitIds.delete(quantum);
      if (quantum.state === "waiting" && result) this.#early.set(result.key, result);
      if (quantum.state !== "ready") continue;
      if (result && result.key === quantum.key) await this.#finish(quantum, result, unblocked);
      else again.push(quantum);
    }
    return again.concat(await this.planner.decide(unblocked));
  }

  async #finish(quantum: Quantum, result: QuantumResult, unblocked: Quantum[]): Promise<void> {
    const told = result.message ? { ...result, message: withOrigins(result.message, quantum.task) } : result;
    this.#recorder.add(quantum, await this.planner.finish(quantum, told, unblocked));
    this.#taskWarnings.note(quantum, result);
    this.#meter.note(quantum.plan.label, result);
    if (quantum.state === "failed") this.options.onEvent?.({ kind: "failed", failure: failureOf(quantum) });
  }

  async #dispatch(ready: readonly Quantum[]): Promise<void> {
    if (ready.length === 0 || this.#mustStop) return;
    const executor = this.#executor ?? (await this.#startExecutor());
    const toSubmit = (await this.#takeEarlyResults(ready)).filter((quantum) => !this.#unitIds.has(quantum));
    const chains = buildChains(toSubmit, executor);
    for (const quantum of chains.flat()) {
      this.#unitIds.set(quantum, this.#nextUnitId);
      this.#submitted.set(this.#nextUnitId++, quantum);
      this.#inbox.outstanding++;
    }
    const idOf = (quantum: Quantum): number => this.#unitIds.get(quantum) ?? -1;
    if (chains.length > 0) executor.submit(chains.map((chain) => chain.map((one) => unitOf(this.planner, one, idOf))));
  }

  /** Ends the quanta whose results are already here, and so on down. Gives those that must still be run. */
  async #takeEarlyResults(ready: readonly Quantum[]): Promise<readonly Quantum[]> {
    if (this.#early.size === 0) return ready;
    const left: Quantum[] = [];
    for (let wave = ready; wave.length > 0; ) {
      const unblocked: Quantum[] = [];
      for (const quantum of wave) {
        const result = this.#early.get(quantum.key ?? "");
        if (!result) left.push(quantum);
        else {
          this.#early.delete(result.key);
          await this.#finish(quantum, result, unblocked);
        }
      }
      wave = await this.planner.decide(unblocked);
    }
    return left;
  }

  async #startExecutor(): Promise<Executor> {
    const { scope, pipeline } = this.planner;
    const { datastore } = scope.butler;
    const setup = {
      repoRoot: datastore.root,
      workerPath: this.options.workerPath,
      plugins: pipeline.loader.snapshot(),
    };
    this.#executor = await this.options.makeExecutor(setup, this.#inbox);
    return this.#executor;
  }
}
