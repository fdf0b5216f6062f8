import type { DataId } from "@skyloom/butler";
import { type Planner, type Quantum, type QuantumCounts, zeroCounts } from "@skyloom/pipeline";

export interface QuantumFailure {
  readonly label: string;
  readonly dataId: DataId;
  readonly message: string;
}

export interface RunSummary extends QuantumCounts {
  /** The new run. If nothing changed, the one at the front of the output chain, which may be none. */
  readonly run: string | null;
  readonly output: string;
  /** Whether the output chain answers any differently than before. */
  readonly changed: boolean;
  /** Whether the run was stopped early by its `signal`. */
  readonly interrupted: boolean;
  readonly tasks: Readonly<Record<string, QuantumCounts>>;
  readonly failures: readonly QuantumFailure[];
  readonly warnings: readonly string[];
}

/** A task names a setting as `label:path`, and does not know where it was set. */
export function withOrigins(message: string, { label, origins }: Quantum["task"]): string {
  return message.replace(/([\w-]+):(\w+(?:\.\w+)*)/g, (setting, owner: string, path: string) => {
    const origin = owner === label && Object.hasOwn(origins, path) ? origins[path] : undefined;
    if (origin === undefined) return setting;
    return `${setting} (set ${origin === "command line" ? "on the" : "in"} ${origin})`;
  });
}

export function failureOf({ plan, shortDataId, message = "" }: Quantum): QuantumFailure {
  return { label: plan.label, dataId: shortDataId, message };
}

export function totalCounts({ plans }: Planner): QuantumCounts {
  const sum = zeroCounts();
  for (const { counts } of plans) {
    for (const name of Object.keys(sum) as (keyof QuantumCounts)[]) sum[name] += counts[name];
  }
  return sum;
}

/** A gather that went on without some of its inputs must not pass for a whole one. */
export function partialGathers({ plans }: Planner): string[] {
  if (plans.every(({ counts }) => counts.failed === 0)) return [];
  return plans.flatMap(({ label, quanta }) => {
    const partial = quanta.filter(
      (q) => q.outputs.length > 0 && q.inputs.some(({ resolved }) => resolved?.failed.length),
    );
    return partial.length > 0
      ? [`${label}: ${partial.length} of ${quanta.length} went on without inputs that failed.`]
      : [];
  });
}

export function summarize(planner: Planner, run: string | undefined, interrupted: boolean): RunSummary {
  const { plans, scope, warnings } = planner;
  const [front = null] = scope.path.ownRuns;
  const counts = totalCounts(planner);
  return {
    run: run ?? front,
    ...counts,
    tasks: Object.fromEntries(plans.map(({ label, counts: own }) => [label, own])),
    output: scope.path.output,
    changed: run !== undefined,
    interrupted,
    failures: plans.flatMap(({ quanta }) => quanta.filter(({ state }) => state === "failed").map(failureOf)),
    warnings,
  };
}
