import type { ChildProcess } from "node:child_process";
import { createInterface } from "node:readline";
import type { Duplex } from "node:stream";
import type { LogLine, QuantumResult } from "@skyloom/pipeline";
import type { ReadyUnit, WorkerSetup } from "../executor.ts";
import { CHANNEL_FD, encodeRequest, OVER_MEMORY_MARK, type Reply } from "../worker/protocol.ts";
import { spawnWorker } from "./spawn-worker.ts";

const KEPT_OUTPUT_LENGTH = 4000;
const MAX_TIMER_MS = 2 ** 31 - 1;

/** Called for each unit that ends. `isSuspect` marks a death for want of memory that earlier units may have caused. */
type UnitCallback = (unit: ReadyUnit, result: QuantumResult, isSuspect: boolean) => void;

interface Batch {
  /** The first is the one that is running. */
  readonly remaining: ReadyUnit[];
  readonly onUnit: UnitCallback;
  readonly resolve: (notRun: ReadyUnit[]) => void;
}

/** One worker, seen from the coordinator. When it dies, the unit that it was running fails, and no other. */
export class WorkerProcess {
  readonly #child: ChildProcess;
  readonly #channel: Duplex;
  readonly #closed: Promise<void>;
  #unsentSetup: WorkerSetup | undefined;
  #batch: Batch | undefined;
  #log: LogLine[] = [];
  #output = "";
  #startedAt = 0;
  #timer: NodeJS.Timeout | undefined;
  #timedOut: ReadyUnit | undefined;
  #unitsRun = 0;
  isAlive = true;

  constructor(
    setup: WorkerSetup,
    private readonly memoryLimitMb: number,
  ) {
    this.#unsentSetup = setup;
    this.#child = spawnWorker(setup.workerPath);
    this.#channel = this.#child.stdio[CHANNEL_FD] as Duplex;
    // A broken channel means a dead worker, which "close" reports.
    this.#channel.on("error", () => {});
    const lines = createInterface({ input: this.#channel });
    lines.on("line", (line) => this.#receive(line)).on("error", () => {});
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text) => this.#keepOutput(text));
    }
    this.#child.on("error", (error) => this.#keepOutput(error.message));
    this.#child.on("exit", () => this.#killGroup());
    this.#closed = new Promise((resolve) => {
      this.#child.on("close", (code, signal) => resolve(this.#died(code, signal)));
    });
  }

  /** Runs the units in order. If the worker dies, gives back those that it had not started. */
  run(units: readonly ReadyUnit[], onUnit: UnitCallback): Promise<ReadyUnit[]> {
    return new Promise((resolve) => {
      this.#batch = { remaining: [...units], onUnit, resolve };
      this.#startedAt = Date.now();
      this.#channel.write(encodeRequest({ setup: this.#unsentSetup, units, memoryLimitMb: this.memoryLimitMb }));
      this.#unsentSetup = undefined;
    });
  }

  /** Ends the worker at once. Work in progress is dropped without a report. */
  async stop(): Promise<void> {
    this.#batch?.resolve([]);
    this.#batch = undefined;
    if (this.isAlive) this.#killGroup();
    await this.#closed;
  }

  #killGroup(): void {
    this.isAlive = false;
    try {
      if (this.#child.pid !== undefined) process.kill(-this.#child.pid, "SIGKILL");
    } catch {
      // The group has already gone.
    }
  }

  #keepOutput(text: string): void {
    this.#output = (this.#output + text).slice(-KEPT_OUTPUT_LENGTH);
  }

  #receive(line: string): void {
    const batch = this.#batch;
    const reply = parseReply(line);
    if (!batch || !reply) return;
    if (reply.kind === "log") this.#log.push(reply.line);
    else if (reply.kind === "started") this.#startTimer(batch.remaining[0]);
    else this.#finishUnit(batch, reply.result, false);
    if (batch.remaining.length > 0) return;
    this.#batch = undefined;
    batch.resolve([]);
  }

  #startTimer(unit: ReadyUnit): void {
    const expire = (): void => {
      this.#timedOut = unit;
      this.#killGroup();
    };
    this.#timer = setTimeout(expire, Math.min((unit.task.resources.timeoutSeconds ?? 0) * 1e3, MAX_TIMER_MS));
  }

  #finishUnit(batch: Batch, result: QuantumResult, isSuspect: boolean): void {
    clearTimeout(this.#timer);
    const printed = this.#output.trim();
    if (printed) this.#log.push({ level: "debug", message: printed, seconds: (Date.now() - this.#startedAt) / 1e3 });
    const logged = this.#log.length > 0 ? { ...result, log: this.#log } : result;
    [this.#log, this.#output, this.#startedAt] = [[], "", Date.now()];
    this.#unitsRun++;
    const unit = batch.remaining.shift();
    if (unit) batch.onUnit(unit, logged, isSuspect);
  }

  #died(code: number | null, signal: NodeJS.Signals | null): void {
    this.isAlive = false;
    clearTimeout(this.#timer);
    const batch = this.#batch;
    if (!batch) return;
    const [unit] = batch.remaining;
    // A unit can finish in the instant that it times out. The next one is then not to blame.
    if (this.#timedOut === undefined || this.#timedOut === unit) {
      const memoryFault = this.#memoryFault(unit);
      const message = memoryFault ?? this.#otherFault(unit, code, signal);
      const usage = { startedAt: this.#startedAt, wallSeconds: (Date.now() - this.#startedAt) / 1e3 };
      const isSuspect = memoryFault !== undefined && this.#unitsRun > 0;
      this.#finishUnit(batch, { key: unit.key, status: "failed", outputs: [], message, usage }, isSuspect);
    }
    batch.resolve(batch.remaining);
  }

  #memoryFault({ task }: ReadyUnit): string | undefined {
    if (
      /heap out of memory|\bv8::internal::V8::FatalProcessOutOfMemory|Fatal JavaScript invalid size/.test(this.#output)
    ) {
      return "it ran out of memory: the JavaScript heap is full.\n  Keep large data in typed arrays, which are outside it.";
    }
    if (!this.#output.includes(OVER_MEMORY_MARK)) return undefined;
    const { memoryMb } = task.resources;
    return memoryMb === undefined
      ? `it ran out of memory: it passed the ${this.memoryLimitMb} MB that this run may use.`
      : `it ran out of memory: it passed its limit of ${memoryMb} MB.\n  Raise resources.memoryMb for ${task.label}.`;
  }

  #otherFault(unit: ReadyUnit, code: number | null, signal: NodeJS.Signals | null): string {
    const { resources, label } = unit.task;
    if (this.#timedOut === unit) {
      return `it timed out after ${resources.timeoutSeconds} s.\n  Raise resources.timeoutSeconds for ${label}.`;
    }
    if (signal === "SIGKILL") return "its worker was killed (SIGKILL), perhaps by a system that is short of memory.";
    return signal ? `its worker crashed (${signal}).` : `its worker exited with status ${code}.`;
  }
}

/** The last line of a worker that was killed may be cut short. */
function parseReply(line: string): Reply | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
