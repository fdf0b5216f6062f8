import { type ChildProcess, spawn } from "node:child_process";

/** Much of a task's code runs only once, so the optimising compiler is held back; and a worker has one core. */
const V8_FLAGS = ["--expose-gc", "--max-inlined-bytecode-size=120", "--min-semi-space-size=16", "--single-threaded-gc"];
const NODE_20_FLAGS = ["--interrupt-budget=400000"];

/** Stops glibc from giving an image's pages back to the system, only to fault them in again for the next. */
const MALLOC_SETTINGS = { MALLOC_MMAP_THRESHOLD_: String(2 ** 25), MALLOC_TRIM_THRESHOLD_: String(2 ** 27) };

/** In a process group of its own, a worker is spared the terminal's Ctrl-C, and can be killed with all it started. */
export function spawnWorker(workerPath: string): ChildProcess {
  const flags = process.versions.node.startsWith("20.") ? [...V8_FLAGS, ...NODE_20_FLAGS] : V8_FLAGS;
  return spawn(process.execPath, [...flags, workerPath, String(process.pid)], {
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    env: { ...MALLOC_SETTINGS, ...process.env },
    detached: true,
  });
}
