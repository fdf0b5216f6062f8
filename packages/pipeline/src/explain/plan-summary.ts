import type { Planner } from "../planner/planner.ts";
import type { Quantum } from "../planner/quantum.ts";
import type { TaskPlan } from "../planner/task-plan.ts";
import { refuseEmptyPlan, stepsToNothing } from "./empty-plan.ts";
import { Explainer, type Reason } from "./reasons.ts";

interface PlanCounts {
  readonly total: number;
  /** At most: a quantum is reused after all if its inputs come out the same. */
  readonly toRun: number;
  readonly reused: number;
  readonly noWork: number;
  /** Those that lack a prerequisite. */
  readonly failed: number;
  readonly blocked: number;
}

interface TaskPlanSummary extends PlanCounts {
  /** Why those that are to run must. */
  readonly reasons: readonly Reason[];
  /** The counts may change once earlier tasks, or earlier cycles, have run. */
  readonly isEstimate: boolean;
  /** Why there are no quanta, or why the first that cannot run cannot. */
  readonly notes: readonly string[];
}

export interface PlanSummary extends PlanCounts {
  readonly tasks: Readonly<Record<string, TaskPlanSummary>>;
  readonly warnings: readonly string[];
}

function countsOf(quanta: readonly Quantum[]): PlanCounts {
  const counts = { total: quanta.length, toRun: 0, reused: 0, noWork: 0, failed: 0, blocked: 0 };
  for (const { state } of quanta)
    counts[state === "waiting" || state === "ready" || state === "executed" ? "toRun" : state]++;
  return counts;
}

/** Sums up a plan as it grows. Each call covers the quanta that were planned since the one before. */
export class PlanSummarizer {
  readonly #explainer: Explainer;
  readonly #covered = new Map<TaskPlan, number>();

  constructor(private readonly planner: Planner) {
    this.#explainer = new Explainer(planner);
  }

  /** Refuses a plan with no quanta at all. */
  async summarize(): Promise<PlanSummary> {
    const { plans, warnings } = this.planner;
    if (plans.every(({ counts }) => counts.total === 0)) await refuseEmptyPlan(this.planner);
    const tasks: Record<string, TaskPlanSummary> = {};
    let all: Quantum[] = [];
    for (const plan of plans) {
      const covered = this.#covered.get(plan);
      if (plan.progress === "unplanned" || covered === plan.quanta.length) continue;
      const quanta = plan.quanta.slice(covered ?? 0);
      this.#covered.set(plan, plan.quanta.length);
      all = all.concat(quanta);
      tasks[plan.label] = {
        ...countsOf(quanta),
        reasons: await this.#explainer.explain(plan, quanta),
        isEstimate: plan.isProvisional || plan.progress === "repeating",
        notes: await this.#notesOn(plan, quanta),
      };
    }
    return { ...countsOf(all), tasks, warnings };
  }

  async #notesOn(plan: TaskPlan, quanta: readonly Quantum[]): Promise<string[]> {
    if (plan.quanta.length === 0) return plan.isProvisional ? [] : stepsToNothing(this.planner, plan);
    const failed = quanta.find(({ state }) => state === "failed");
    return failed ? [`${failed.name}: ${failed.message}`] : [];
  }
}
