import type { PlanSummary } from "@skyloom/api";
import { counted } from "@skyloom/base";

const MAX_REASONS = 4;

type TaskSummary = PlanSummary["tasks"][string];

export const indent = (text: string, by = "  "): string => text.replace(/^/gm, by);

function formatReasons({ reasons }: TaskSummary): string {
  if (reasons.length === 1) return reasons[0].reason;
  const others = reasons.slice(MAX_REASONS).reduce((sum, { count }) => sum + count, 0);
  const parts = reasons.slice(0, MAX_REASONS).map(({ reason, count }) => `${count}: ${reason}`);
  return [...parts, ...(others > 0 ? [`${others}: other reasons`] : [])].join(" | ");
}

/** Such as `photoCal: 12 to run (nSigma 3 -> 2.5, set at night.yaml:9), 3 reused`. */
export function formatTaskPlan(label: string, task: TaskSummary): string {
  const states = [
    [task.toRun, `to run (${formatReasons(task)})`],
    [task.reused, "reused"],
    [task.noWork, "with no work"],
    [task.failed, "cannot run"],
    [task.blocked, "blocked"],
  ] as const;
  const parts = states.filter(([count]) => count > 0).map(([count, what]) => `${count} ${what}`);
  if (parts.length === 0)
    return `${label}: ${task.isEstimate ? "planned once the tasks before it have run" : "no data"}`;
  return `${label}: ${parts.join(", ")}`;
}

export function formatPlan({ tasks, total, toRun, reused }: PlanSummary): string {
  const lines = Object.entries(tasks).flatMap(([label, task]) => [
    `${formatTaskPlan(label, task)}${task.isEstimate && task.total > 0 ? " [may change as the run goes]" : ""}`,
    ...task.notes.map((text) => indent(text, "    ")),
  ]);
  return [...lines, `${counted(total, "quantum", "quanta")}: ${toRun} to run, ${reused} reused.`].join("\n");
}
