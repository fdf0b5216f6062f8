import type { RunSummary } from "@skyloom/api";
import { formatDuration } from "@skyloom/base";
import { formatDataId } from "@skyloom/butler";
import { formatColumns } from "../output.ts";

const MAX_FAILURES_OF_A_TASK = 10;

export function formatFailures({ failures, tasks }: RunSummary, repo: string): string {
  const lines = Object.keys(tasks).flatMap((label) => {
    const own = failures.filter((failure) => failure.label === label);
    const shown = own.slice(0, MAX_FAILURES_OF_A_TASK);
    const told = shown.map(({ dataId, message }) => `${label} failed for ${formatDataId(dataId)}: ${message}`);
    return own.length > shown.length ? [...told, `${label} failed for ${own.length - shown.length} more.`] : told;
  });
  return [...lines, `To see the logs: skyloom logs ${repo} ${failures[0].label} --failed`].join("\n");
}

export function formatSummary(summary: RunSummary, seconds: number): string {
  const { tasks, run, output, changed, interrupted, total, executed, reused, failed, blocked, noWork } = summary;
  if (!changed && !interrupted) return `Nothing to do: ${output} is up to date (${reused} of ${total} quanta reused).`;
  const rows = Object.entries(tasks).map(([label, own]) => [
    label,
    own.total,
    own.executed,
    own.reused,
    own.failed,
    own.blocked,
    own.noWork,
  ]);
  const table = formatColumns([["task", "total", "executed", "reused", "failed", "blocked", "no work"], ...rows]);
  const counts = Object.entries({ executed, reused, failed, blocked, "with no work": noWork })
    .filter(([name, count]) => count > 0 || name === "executed")
    .map(([name, count]) => `${count} ${name}`);
  const place = changed ? `The run is ${run}, at the front of ${output}.` : `${output} is as it was.`;
  const ending = interrupted ? " It was stopped: the same command will finish it." : "";
  return `${table}\n${counts.join(", ")}, in ${formatDuration(seconds)}. ${place}${ending}`;
}
