import type { RunEvent } from "@skyloom/api";
import { formatDuration } from "@skyloom/base";
import { formatDataId } from "@skyloom/butler";
import { note, warn } from "../output.ts";
import { formatTaskPlan } from "./format-plan.ts";

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const PLAIN_LINE_MS = 10_000;
const MAX_LIVE_FAILURES = 5;
const CLEAR_LINE = "\r\x1b[K";

type Progress = Extract<RunEvent, { kind: "progress" }>;

/** Reused quanta are left out: they take no time. */
function describe({ counts, label, remainingSeconds }: Progress): { fraction: number; text: string } {
  const { total, reused, executed, failed, blocked, noWork } = counts;
  const [done, all] = [executed + failed + blocked + noWork, total - reused];
  const parts = [
    `${done}/${all}`,
    ...(failed > 0 ? [`${failed} failed`] : []),
    ...(label ? [label] : []),
    ...(label && remainingSeconds !== undefined ? [`ETA ${formatDuration(Math.max(1, remainingSeconds))}`] : []),
  ];
  return { fraction: all > 0 ? done / all : 1, text: parts.join(", ") };
}

/** Shows a run on standard error: a bar that is redrawn on a terminal, and a plain line now and then elsewhere. */
export class ProgressDisplay {
  readonly #isTerminal = Boolean(process.stderr.isTTY) && process.env.TERM !== "dumb";
  #shownAt = performance.now();
  #hasBar = false;
  #failures = 0;
  #lastFraction = 0;
  readonly #plannedLabels = new Set<string>();

  show(event: RunEvent): void {
    if (event.kind === "progress") {
      this.#showProgress(event);
      return;
    }
    this.clear();
    if (event.kind === "warning") warn(event.message);
    else if (event.kind === "planned") {
      for (const [label, task] of Object.entries(event.plan.tasks)) {
        note(formatTaskPlan(this.#plannedLabels.has(label) ? `${label}, next cycle` : label, task));
        this.#plannedLabels.add(label);
      }
    } else if (++this.#failures <= MAX_LIVE_FAILURES) {
      note(`failed: ${event.failure.label} ${formatDataId(event.failure.dataId)}`);
    }
  }

  clear(): void {
    if (this.#hasBar) process.stderr.write(CLEAR_LINE);
    this.#hasBar = false;
  }

  #showProgress(progress: Progress): void {
    if (performance.now() - this.#shownAt < (this.#isTerminal ? REDRAW_MS : PLAIN_LINE_MS)) return;
    this.#shownAt = performance.now();
    const { fraction, text } = describe(progress);
    if (!this.#isTerminal) {
      if (fraction !== this.#lastFraction) note(text);
      this.#lastFraction = fraction;
      return;
    }
    const bar = "#".repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    process.stderr.write(CLEAR_LINE + `[${bar}] ${text}`.slice(0, (process.stderr.columns || 80) - 1));
    this.#hasBar = true;
  }
}
