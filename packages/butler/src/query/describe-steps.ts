import type { QueryStep } from "./query.ts";

/** The steps of `explainEmpty` as lines, each with its count. */
export function describeSteps(steps: readonly QueryStep[]): string {
  const width = Math.max(...steps.map(({ count }) => String(count).length));
  const lines = steps.map(({ condition, count }) => `${String(count).padStart(width)}  ${condition}`);
  return lines.join("\n  ") + (steps.at(-1)?.count === 0 ? "  <- nothing is left" : "");
}
