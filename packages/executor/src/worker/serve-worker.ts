import { AsyncLocalStorage } from "node:async_hooks";
import { format } from "node:util";
import { createLogger, type Logger, UserError } from "@skyloom/base";
import { Datastore } from "@skyloom/butler";
import type { QuantumResult } from "@skyloom/pipeline";
import { type Host, TaskLoader } from "@skyloom/task";
import type { ReadyUnit, WorkerSetup } from "../executor.ts";
import { loadTask, type RunnableTask } from "./load-task.ts";
import { receiveRequest, sendReply } from "./protocol.ts";
import { failure, type Outcome, runUnit } from "./run-unit.ts";
import { Watchdog } from "./watchdog.ts";

const MAX_LOG_LINES = 10_000;
const MAX_LINE_LENGTH = 10_000;
/** Typed arrays are freed only by a collection, and one quantum's must not count against the next. */
const COLLECT_ABOVE_MB = 200;

/** The quantum that is running. */
interface Attempt {
  readonly log: Logger;
  fail(error: unknown): void;
}

/** Units share these objects, and a task that changed one would change the products of others. */
function freezeDeeply(value: unknown): void {
  if (typeof value !== "object" || value === null || Object.isFrozen(value) || ArrayBuffer.isView(value)) return;
  Object.freeze(value);
  for (const key in value) freezeDeeply(Reflect.get(value, key));
}

function quantumLogger(): Logger {
  const start = performance.now();
  let count = 0;
  return createLogger((level, text) => {
    if (++count > MAX_LOG_LINES) return;
    const message = count < MAX_LOG_LINES ? String(text).slice(0, MAX_LINE_LENGTH) : "(the rest of the log is dropped)";
    sendReply({ kind: "log", line: { level, message, seconds: Math.round(performance.now() - start) / 1e3 } });
  });
}

class WorkerRuntime {
  readonly #watchdog = new Watchdog(Number(process.argv[2]));
  readonly #tasks = new Map<string, RunnableTask>();
  readonly #origin = new AsyncLocalStorage<Attempt>();
  readonly #datastore: Datastore;
  readonly #loader: Promise<TaskLoader>;
  #current: Attempt | undefined;
  /** What the worker held before its first quantum. It does not count against a task's limit. */
  #ownMemoryMb: number | undefined;

  constructor(host: Host, setup: WorkerSetup) {
    this.#captureConsole();
    this.#catchStrayErrors();
    this.#datastore = new Datastore(setup.repoRoot);
    this.#loader = TaskLoader.restore(host, setup.plugins);
  }

  async run(unit: ReadyUnit, memoryLimitMb: number): Promise<QuantumResult> {
    freezeDeeply(unit);
    const { id, resources } = unit.task;
    const loaded = this.#tasks.get(id) ?? (await this.#load(unit));
    if (resources.timeoutSeconds) sendReply({ kind: "started" });
    this.#ownMemoryMb ??= process.memoryUsage.rss() / 2 ** 20;
    this.#watchdog.watch(resources.memoryMb === undefined ? memoryLimitMb : resources.memoryMb + this.#ownMemoryMb);
    const [startedAt, start, before] = [Date.now(), performance.now(), process.resourceUsage()];
    const outcome = await this.#attempt(unit, loaded);
    const after = process.resourceUsage();
    this.#watchdog.release();
    // The system's high-water mark is exact, but is of the process's whole life.
    const peakMemoryMb = after.maxRSS > before.maxRSS ? Math.ceil(after.maxRSS / 1024) : this.#watchdog.peakMb;
    const cpuSeconds = (after.userCPUTime - before.userCPUTime + after.systemCPUTime - before.systemCPUTime) / 1e6;
    const wallSeconds = Math.round((performance.now() - start) * 1e3) / 1e6;
    if (peakMemoryMb > COLLECT_ABOVE_MB) globalThis.gc?.();
    const usage = { startedAt, wallSeconds, cpuSeconds, peakMemoryMb };
    return { key: unit.key, ...outcome, usage };
  }

  async #load({ task }: ReadyUnit): Promise<RunnableTask> {
    const loaded = await loadTask(await this.#loader, task);
    this.#tasks.set(task.id, loaded);
    return loaded;
  }

  async #attempt(unit: ReadyUnit, loaded: RunnableTask): Promise<Outcome> {
    const log = quantumLogger();
    const outcome = await new Promise<Outcome>((resolve) => {
      const attempt: Attempt = { log, fail: (error) => resolve(failure(error, log)) };
      // A timer that an earlier quantum left behind must not write in this one's log.
      const own = createLogger((level, message) => this.#current === attempt && log[level](message));
      this.#current = attempt;
      this.#origin.run(attempt, () => runUnit(this.#datastore, unit, loaded, own).then(resolve, attempt.fail));
    });
    this.#current = undefined;
    return outcome;
  }

  #captureConsole(): void {
    for (const method of ["debug", "log", "info", "warn", "error"] as const) {
      console[method] = (...parts: unknown[]) => {
        if (this.#origin.getStore() !== this.#current) return;
        this.#current?.log[method === "log" ? "info" : method](format(...parts));
      };
    }
  }

  #catchStrayErrors(): void {
    process.on("uncaughtException", (error) => {
      const attempt = this.#origin.getStore() ?? this.#current;
      if (!attempt) process.exit(1);
      if (attempt === this.#current) attempt.fail(error);
    });
    process.on("beforeExit", () => {
      const stuck = new UserError("the task is waiting for a promise that nothing can settle.");
      if (this.#current) setImmediate(this.#current.fail, stuck);
    });
  }
}

/** The life of a worker process: it runs the units that it is sent, one at a time, until its channel closes. */
export async function serveWorker(host: Host): Promise<never> {
  process.setSourceMapsEnabled(true);
  let runtime: WorkerRuntime | undefined;
  for (let request = receiveRequest(); request; request = receiveRequest()) {
    if (request.setup) runtime = new WorkerRuntime(host, request.setup);
    for (const unit of request.units) {
      const result = await runtime?.run(unit, request.memoryLimitMb).catch((error) => ({
        key: unit.key,
        ...failure(error, quantumLogger()),
      }));
      if (result) sendReply({ kind: "result", result });
    }
  }
  process.exit(0);
}
