import type { Tone } from "../page/blocks.ts";
import { formatCount } from "../wording.ts";
import { type Quantum, type TaskHistory, withStatus } from "./history.ts";

const STATUS_WORDS: Readonly<Record<Quantum["status"], string>> = {
  succeeded: "done",
  failed: "failed",
  blocked: "blocked",
  noWork: "with no work",
};

/** "12 done, 1 failed" */
export function describeQuanta(quanta: readonly Quantum[]): string {
  const parts = (Object.keys(STATUS_WORDS) as Quantum["status"][]).flatMap((status) => {
    const count = withStatus(quanta, status).length;
    return count > 0 ? `${formatCount(count)} ${STATUS_WORDS[status]}` : [];
  });
  return parts.join(", ") || "nothing to do";
}

export function toneOfTask({ quanta }: TaskHistory): Tone | undefined {
  if (withStatus(quanta, "failed").length > 0) return "bad";
  if (withStatus(quanta, "blocked").length > 0) return "warning";
  return withStatus(quanta, "succeeded").length > 0 ? "good" : undefined;
}
