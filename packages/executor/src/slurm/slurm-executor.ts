import { setTimeout as sleep } from "node:timers/promises";
import { groupBy, messageOf } from "@skyloom/base";
import type { PortableTask, QuantumResult } from "@skyloom/pipeline";
import type { Chain, Executor, ExecutorListener, WorkerSetup, WorkUnit } from "../executor.ts";
import { maxArraySize, SlurmBusy, sbatch, scancel } from "./client.ts";
import { EarlierJobs } from "./earlier-jobs.ts";
import { Job } from "./job.ts";
import { JobFolder } from "./job-folder.ts";
import { Losses } from "./losses.ts";
import { type Pack, Packer, sbatchOptions } from "./packing.ts";
import { QueueWatcher } from "./queue-watcher.ts";
import type { Site } from "./site.ts";

const MIN_TICK_MS = 200;
/** Result files are read more slowly as jobs grow in number, to spare the shared file system. */
const TICK_MS_PER_JOB = 10;
const LEASE_RENEWAL_MS = 30_000;

interface SlurmOptions {
  readonly site: Site;
  /** The script that calls `serveJob`. */
  readonly jobPath: string;
  readonly warn: (message: string) => void;
}

interface Assignment {
  readonly unreported: Map<number, WorkUnit>;
  readonly total: number;
}

/** Runs chains as arrays of Slurm jobs, which talk to it through files in the repo. */
export class SlurmExecutor implements Executor {
  readonly #packer: Packer;
  readonly #watcher: QueueWatcher;
  readonly #earlier: EarlierJobs;
  readonly #losses = new Losses();
  readonly #assignments = new Map<Job, Assignment>();
  readonly #folders: JobFolder[] = [];
  readonly #closing = new AbortController();
  readonly #loop: Promise<void>;
  /** Chains to sort: new ones, and those that wait for an earlier job. */
  #incoming: Chain[] = [];
  /** Chains that wait for a job of their own. */
  #backlog: Chain[] = [];
  #submittedAt = 0;
  #renewedAt = 0;
  #busyUntil = 0;

  static async start(setup: WorkerSetup, listener: ExecutorListener, options: SlurmOptions): Promise<SlurmExecutor> {
    return new SlurmExecutor(setup, listener, options, await maxArraySize());
  }

  private constructor(
    private readonly setup: WorkerSetup,
    private readonly listener: ExecutorListener,
    private readonly options: SlurmOptions,
    private readonly arrayLimit: number,
  ) {
    this.#packer = new Packer(options.site);
    this.#watcher = new QueueWatcher(options.site.pollSeconds, options.warn);
    this.#earlier = new EarlierJobs(setup.repoRoot);
    this.#loop = this.#run().catch((error) => listener.broke(error));
  }

  fitsOneJob(tasks: readonly PortableTask[]): boolean {
    return this.#packer.fitsOneJob(tasks);
  }

  submit(chains: readonly Chain[]): void {
    this.#incoming = this.#incoming.concat(chains);
  }

  /** After a whole run, nothing is left. After a part, the jobs are cancelled, and their results wait for the next. */
  async close(): Promise<void> {
    this.#closing.abort();
    await this.#loop;
    const { inherited, expired } = this.#earlier;
    const unfinished = new Set([...this.#assignments.keys()].map(({ folder }) => folder));
    const isComplete = unfinished.size + this.#incoming.length + this.#backlog.length === 0;
    for (const { name } of [...unfinished, ...inherited]) {
      await scancel(name).catch((error) => this.options.warn(`could not cancel the jobs ${name}. ${messageOf(error)}`));
    }
    if (isComplete) for (const folder of [...this.#folders, ...inherited, ...expired]) folder.remove();
  }

  async #run(): Promise<void> {
    const { signal } = this.#closing;
    while (!signal.aborted) {
      const earlier = this.#earlier.active;
      await this.#watcher.update([...this.#assignments.keys(), ...earlier]);
      // The files are read after the queue, so a job that is known to have ended has nothing more to say.
      this.#earlier.collect(earlier);
      for (const [job, assignment] of this.#assignments) this.#collect(job, assignment);
      this.#incoming = this.#incoming.filter((chain) => !this.#sort(chain));
      await this.#submitBacklog();
      this.#renewLeases();
      const tickMs = Math.max(MIN_TICK_MS, TICK_MS_PER_JOB * (this.#assignments.size + earlier.length));
      await sleep(tickMs, undefined, { signal }).catch(() => {});
    }
  }

  #collect(job: Job, { unreported, total }: Assignment): void {
    for (const { id, result } of job.readNew()) {
      const unit = unreported.get(id);
      if (!unit) continue;
      unreported.delete(id);
      if (result) this.#packer.noteCost(unit.task, result);
      this.#report(unit, result);
    }
    if (unreported.size > 0 && job.finalState === undefined) return;
    this.#assignments.delete(job);
    this.#losses.note(job, [...unreported.values()], total);
    // The coordinator submits each again once its inputs are there, and `#sort` then fails it or tries it again.
    for (const unit of unreported.values()) this.#report(unit, undefined);
  }

  #report({ id }: WorkUnit, result: QuantumResult | undefined): void {
    if (result) this.listener.finished(id, result);
    else this.listener.skipped(id);
  }

  /** Answers a chain from what is known, or moves it to the backlog. False if it must wait for an earlier job. */
  #sort(chain: Chain): boolean {
    const answers = chain.map((unit) => this.#answer(unit));
    if (answers.some((answer) => typeof answer === "object")) {
      for (const [i, answer] of answers.entries())
        this.#report(chain[i], typeof answer === "object" ? answer : undefined);
      return true;
    }
    if (answers.includes("pending")) return false;
    if (chain.every((unit) => this.#losses.strikesOf(unit) === 0)) this.#backlog.push(chain);
    else for (const unit of chain) this.#retryApart(unit);
    return true;
  }

  #retryApart(unit: WorkUnit): void {
    if (unit.key === undefined) this.#report(unit, undefined);
    else this.#backlog.push([unit]);
  }

  #answer(unit: WorkUnit): QuantumResult | "pending" | undefined {
    const message = this.#losses.verdictOn(unit);
    if (message === undefined || unit.key === undefined) return this.#earlier.lookUp(unit);
    return { key: unit.key, status: "failed", outputs: [], message };
  }

  /** While jobs are running, chains gather for a while, so that a trickle of results does not become one of jobs. */
  async #submitBacklog(): Promise<void> {
    const { site } = this.options;
    const now = performance.now();
    const isGathering = this.#assignments.size > 0 && now - this.#submittedAt < site.pollSeconds * 1e3;
    const room = site.maxJobs - this.#assignments.size;
    if (this.#backlog.length === 0 || room === 0 || isGathering || now < this.#busyUntil) return;
    this.#submittedAt = now;
    const { packs, left } = this.#packer.pack(this.#backlog, room, ([unit]) => this.#losses.strikesOf(unit));
    this.#backlog = left;
    for (const alike of groupBy(packs, (pack) => sbatchOptions(pack, site).join()).values()) {
      while (alike.length > 0) {
        const array = alike.splice(0, Math.max(1, this.arrayLimit));
        const mustWait = this.#closing.signal.aborted || now < this.#busyUntil;
        if (mustWait || !(await this.#submitArray(array))) this.#backlog = this.#backlog.concat(array.flat());
      }
    }
  }

  /** False if Slurm has no room, and the packs are to be submitted later. */
  async #submitArray(packs: readonly Pack[]): Promise<boolean> {
    const { site, jobPath, warn } = this.options;
    const folder = JobFolder.create(this.setup, packs, site.setup);
    const array = this.arrayLimit > 0 ? [`--array=0-${packs.length - 1}`] : [];
    const options = ["--requeue", ...sbatchOptions(packs[0], site), ...site.options, ...array];
    const command = [folder.scriptPath, folder.path, site.node ?? process.execPath, jobPath];
    try {
      await sbatch([...options, `--job-name=${folder.name}`, "--ntasks=1", "--output=/dev/null", ...command]);
    } catch (error) {
      // A request that timed out may have been taken. With its folder gone, such a job ends at once.
      folder.remove();
      if (!(error instanceof SlurmBusy)) throw error;
      if (this.#busyUntil === 0)
        warn(`waiting for Slurm; if its limit on jobs is the cause, lower maxJobs. ${error.message.split("\n")[0]}`);
      this.#busyUntil = performance.now() + site.pollSeconds * 1e3;
      return false;
    }
    this.#folders.push(folder);
    for (const [index, pack] of packs.entries()) {
      const unreported = new Map(pack.flat().map((unit) => [unit.id, unit]));
      this.#assignments.set(new Job(folder, index), { unreported, total: unreported.size });
    }
    return true;
  }

  #renewLeases(): void {
    if (performance.now() - this.#renewedAt < LEASE_RENEWAL_MS) return;
    this.#renewedAt = performance.now();
    for (const folder of new Set([...this.#assignments.keys()].map((job) => job.folder))) folder.renewLease();
  }
}
