import type { QuantumResult } from "@skyloom/pipeline";
import type { ExecutorListener } from "../executor.ts";

/** The result is missing for a unit that was skipped. */
export type Report = readonly [unitId: number, result?: QuantumResult];

/** Reports that come this close together are handled together. */
const GATHER_MS = 20;

/** Collects an executor's reports, for a coordinator that handles them in batches. */
export class Inbox implements ExecutorListener {
  /** How many units have been submitted and not yet reported. */
  outstanding = 0;
  #reports: Report[] = [];
  #fault: { error: unknown } | undefined;
  #wake: (() => void) | undefined;
  #timer: NodeJS.Timeout | undefined;

  finished(unitId: number, result?: QuantumResult): void {
    this.#reports.push([unitId, result]);
    if (--this.outstanding === 0 || result?.status === "failed") this.wake();
    else if (this.#reports.length === 1) this.#wakeAfter(GATHER_MS);
  }

  skipped(unitId: number): void {
    this.finished(unitId);
  }

  broke(error: unknown): void {
    this.#fault ??= { error };
    this.wake();
  }

  wake(): void {
    clearTimeout(this.#timer);
    this.#wake?.();
    this.#wake = undefined;
  }

  /** Waits for reports, but no longer than `timeoutMs`. */
  async next(timeoutMs: number): Promise<Report[]> {
    if (this.outstanding > 0 && !this.#fault) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#wakeAfter(this.#reports.length > 0 ? 0 : timeoutMs);
      });
    }
    if (this.#fault && this.#reports.length === 0) throw this.#fault.error;
    return this.drain();
  }

  drain(): Report[] {
    return this.#reports.splice(0);
  }

  #wakeAfter(ms: number): void {
    clearTimeout(this.#timer);
    if (this.#wake) this.#timer = setTimeout(() => this.wake(), ms);
  }
}
