import type { Planner, PlanSummary, QuantumCounts, QuantumResult } from "@skyloom/pipeline";
import { type QuantumFailure, totalCounts } from "./summary.ts";

/** What a run tells its caller as it goes. */
export type RunEvent =
  /** More quanta were planned: at the start, and after each task or cycle that later ones had to wait for. */
  | { readonly kind: "planned"; readonly plan: PlanSummary }
  | { readonly kind: "warning"; readonly message: string }
  | { readonly kind: "failed"; readonly failure: QuantumFailure }
  | ({ readonly kind: "progress" } & RunProgress);

interface RunProgress {
  /** Of the quanta planned so far. */
  readonly counts: QuantumCounts;
  /** The first task that has quanta left. */
  readonly label: string | undefined;
  /** Unknown until one of those left is of a task that has been timed, and once it is overdue. */
  readonly remainingSeconds: number | undefined;
}

/** Estimates the time left from each task's mean so far, and from how much work the executor gets through at once. */
export class ProgressMeter {
  readonly #costs = new Map<string, { count: number; seconds: number }>();
  readonly #start = performance.now();
  #lastResultAt = this.#start;

  note(label: string, { usage }: QuantumResult): void {
    const cost = this.#costs.get(label) ?? { count: 0, seconds: 0 };
    cost.count++;
    cost.seconds += usage?.wallSeconds ?? 0;
    this.#costs.set(label, cost);
    this.#lastResultAt = performance.now();
  }

  read(planner: Planner): RunProgress {
    const label = planner.plans.find(({ remaining }) => remaining > 0)?.label;
    return { counts: totalCounts(planner), label, remainingSeconds: this.#estimate(planner) };
  }

  #estimate({ plans }: Planner): number | undefined {
    const all = [...this.#costs.values()].reduce(
      (sum, { count, seconds }) => ({ count: sum.count + count, seconds: sum.seconds + seconds }),
      { count: 0, seconds: 0 },
    );
    if (all.seconds === 0 || !plans.some(({ label, remaining }) => remaining > 0 && this.#costs.has(label)))
      return undefined;
    let workSeconds = 0;
    for (const { label, remaining } of plans) {
      const { count, seconds } = this.#costs.get(label) ?? all;
      workSeconds += (remaining * seconds) / count;
    }
    const msPerWorkSecond = (this.#lastResultAt - this.#start) / all.seconds;
    const remainingMs = workSeconds * msPerWorkSecond - (performance.now() - this.#lastResultAt);
    return remainingMs > 0 ? remainingMs / 1e3 : undefined;
  }
}
