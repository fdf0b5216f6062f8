import { formatCount } from "@skyloom/base";
import type { QuantumHistory } from "@skyloom/pipeline";
import type { Tone } from "../page/blocks.ts";
import { type Outcome, type TaskHistory, withOutcome } from "./history.ts";

const STATUS_WORDS: Readonly<Record<Outcome, string>> = {
  done: "done",
  failed: "failed",
  blocked: "blocked",
  noWork: "with no work",
};

/** "12 done, 1 failed" */
export function describeQuanta(quanta: readonly QuantumHistory[]): string {
  const parts = (Object.keys(STATUS_WORDS) as Outcome[]).flatMap((status) => {
    const count = withOutcome(quanta, status).length;
    return count > 0 ? `${formatCount(count)} ${STATUS_WORDS[status]}` : [];
  });
  return parts.join(", ") || "nothing to do";
}

export function toneOfTask({ quanta }: TaskHistory): Tone | undefined {
  if (withOutcome(quanta, "failed").length > 0) return "bad";
  if (withOutcome(quanta, "blocked").length > 0) return "warning";
  return withOutcome(quanta, "done").length > 0 ? "good" : undefined;
}
