import { Worker } from "node:worker_threads";
import { OVER_MEMORY_MARK } from "./protocol.ts";

const POLL_MS = 40;
const [LIMIT_MB, PEAK_MB, LAST_MB, SLEEP] = [0, 1, 2, 3];

// A thread of its own keeps watch even while a task never yields.
const WATCH = `
  const { cells, parentPid } = require("node:worker_threads").workerData;
  const die = () => process.kill(-process.pid, "SIGKILL");
  for (;;) {
    Atomics.wait(cells, ${SLEEP}, 0, ${POLL_MS});
    if (process.ppid !== parentPid) die();
    const usedMb = Math.ceil(process.memoryUsage.rss() / 2 ** 20);
    cells[${LAST_MB}] = usedMb;
    if (usedMb > cells[${PEAK_MB}]) cells[${PEAK_MB}] = usedMb;
    if (cells[${LIMIT_MB}] > 0 && usedMb > cells[${LIMIT_MB}]) {
      require("node:fs").writeSync(2, "\\n${OVER_MEMORY_MARK}" + usedMb + "\\n");
      die();
    }
  }`;

/** Kills the worker, with any processes it started, when it passes its memory limit or its coordinator is gone. */
export class Watchdog {
  readonly #cells = new Int32Array(new SharedArrayBuffer(4 * Int32Array.BYTES_PER_ELEMENT));

  constructor(parentPid: number) {
    const workerData = { cells: this.#cells, parentPid };
    new Worker(WATCH, { eval: true, workerData, execArgv: [], stdout: true, stderr: true }).unref();
  }

  watch(limitMb: number): void {
    this.#cells[PEAK_MB] = 0;
    this.#cells[LIMIT_MB] = Math.ceil(limitMb);
  }

  /** The most memory seen since `watch`; for a quantum too quick to be sampled, what was last seen. */
  get peakMb(): number {
    return this.#cells[PEAK_MB] || this.#cells[LAST_MB] || Math.ceil(process.memoryUsage.rss() / 2 ** 20);
  }

  release(): void {
    this.#cells[LIMIT_MB] = 0;
  }
}
