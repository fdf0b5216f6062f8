import { groupBy } from "@skyloom/base";
import type { PortableTask, QuantumResult } from "@skyloom/pipeline";
import type { Chain } from "../executor.ts";
import type { Site } from "./site.ts";

/** Assumed for a task until one of its quanta has finished. */
const UNKNOWN_SECONDS = 10;
const OVERHEAD_SECONDS = 0.01;
// In units of the site's `minJobSeconds`. A chain runs in series, so a long one would waste the cluster's width.
const LONGEST_CHAIN = 2.5;
const LONGEST_JOB = 10;
const MAX_CHAIN_UNITS = 250;
/** For the job's own process and its idle worker, which a task's limit does not count. */
const JOB_MEMORY_MB = 250;

/** The chains of one job. */
export type Pack = readonly Chain[];

const resourceClass = ({ resources }: PortableTask): string => `${resources.cpus ?? 1}/${resources.memoryMb}`;

/** Decides which quanta share a job, from what each task's quanta have cost so far. */
export class Packer {
  readonly #costs = new Map<string, { count: number; seconds: number }>();

  constructor(private readonly site: Site) {}

  noteCost({ label }: PortableTask, { usage }: QuantumResult): void {
    const { count, seconds } = this.#costs.get(label) ?? { count: 0, seconds: 0 };
    this.#costs.set(label, { count: count + 1, seconds: seconds + (usage?.wallSeconds ?? 0) });
  }

  fitsOneJob(tasks: readonly PortableTask[]): boolean {
    if (tasks.length > MAX_CHAIN_UNITS || new Set(tasks.map(resourceClass)).size > 1) return false;
    return tasks.length <= 2 || this.#secondsOf(tasks) <= LONGEST_CHAIN * this.site.minJobSeconds;
  }

  /**
   * Deals chains into at most `room` jobs, spread as widely as `minJobSeconds` allows, and gives back what is left.
   * A chain with strikes has been in jobs that were lost, and goes with ever fewer others until the culprit is alone.
   */
  pack(chains: readonly Chain[], room: number, strikesOf: (chain: Chain) => number): { packs: Pack[]; left: Chain[] } {
    const { minJobSeconds, maxJobs } = this.site;
    const secondsOf = (chain: Chain): number => this.#secondsOf(chain.map(({ task }) => task));
    const evenShare = chains.reduce((sum, chain) => sum + secondsOf(chain), 0) / maxJobs;
    const usualSeconds = Math.min(Math.max(evenShare, minJobSeconds), LONGEST_JOB * minJobSeconds);
    const packs: Chain[][] = [];
    const left: Chain[] = [];
    for (const group of groupBy(chains, (chain) => `${resourceClass(chain[0].task)}/${strikesOf(chain)}`).values()) {
      const targetSeconds = usualSeconds / 30 ** strikesOf(group[0]);
      let secondsToFill = 0;
      for (const chain of group) {
        if (secondsToFill <= 0 && packs.length < room) {
          packs.push([]);
          secondsToFill = targetSeconds;
        }
        (secondsToFill > 0 ? packs[packs.length - 1] : left).push(chain);
        secondsToFill -= secondsOf(chain);
      }
    }
    return { packs, left };
  }

  #secondsOf(tasks: readonly PortableTask[]): number {
    let total = 0;
    for (const { label } of tasks) {
      const cost = this.#costs.get(label);
      total += cost ? cost.seconds / cost.count + OVERHEAD_SECONDS : UNKNOWN_SECONDS;
    }
    return total;
  }
}

/** Enough for every quantum to reach its time-out, but no more than the site's limit unless one quantum needs more. */
function minutesFor(tasks: readonly PortableTask[], site: Site): number | null {
  const limits = tasks.map(
    ({ resources }) => ((resources.timeoutSeconds ?? Number.NaN) * (1 + (resources.retries ?? 0))) / 60,
  );
  const longest = limits.reduce((most, minutes) => Math.max(most, minutes || 0), 0);
  const total = limits.reduce((sum, minutes) => sum + minutes, 0);
  if (Number.isNaN(total)) return site.timeMinutes && Math.max(site.timeMinutes, longest + 1);
  const cap = site.timeMinutes ?? (3 * LONGEST_JOB * site.minJobSeconds) / 60;
  return Math.max(Math.min(total + 1, cap), longest + 1);
}

/** The options of sbatch for one job. What neither a task nor the site states is left to the cluster's defaults. */
export function sbatchOptions(pack: Pack, site: Site): string[] {
  const tasks = pack.flat().map(({ task }) => task);
  const { cpus = 1, memoryMb } = tasks[0].resources;
  const memory = memoryMb === undefined ? site.memoryMb : memoryMb + JOB_MEMORY_MB;
  const minutes = minutesFor(tasks, site);
  const { partition, account, qos } = site;
  const options = {
    partition,
    account,
    qos,
    "cpus-per-task": cpus,
    mem: memory && `${Math.ceil(memory)}M`,
    time: minutes && Math.ceil(minutes),
  };
  return Object.entries(options).flatMap(([name, value]) => (value === null ? [] : `--${name}=${value}`));
}
