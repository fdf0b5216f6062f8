import { inputDigest, type OutputFile, quantumKey } from "@skyloom/pipeline";
import type { Chain, Executor, ExecutorListener, InputFile, ReadyUnit, WorkerSetup, WorkUnit } from "../executor.ts";
import { type PoolOptions, WorkerPool } from "./worker-pool.ts";

/** A chain in progress. */
interface ChainState {
  readonly waiting: Set<WorkUnit>;
  /** What each unit that has ended made; nothing, if it failed or was skipped. */
  readonly made: Map<number, readonly OutputFile[]>;
}

const isReady = (unit: WorkUnit): unit is ReadyUnit => unit.key !== undefined;

const canBeBound = (unit: WorkUnit, { made }: ChainState): boolean =>
  isReady(unit) ||
  unit.inputs.every((datasets) => datasets.every((item) => !("unitId" in item) || made.has(item.unitId)));

/** The unit with files for its links, and its key; undefined if one of those files was not made. */
function bind(unit: WorkUnit, { made }: ChainState): ReadyUnit | undefined {
  if (isReady(unit)) return unit;
  const inputs: InputFile[][] = [];
  for (const datasets of unit.inputs) {
    const files: InputFile[] = [];
    for (const item of datasets) {
      const file = "unitId" in item ? made.get(item.unitId)?.find(({ output }) => output === item.output) : item;
      if (!file) return undefined;
      const { location, sha256, size } = file;
      files.push({ dataId: item.dataId, records: item.records, location, sha256, size });
    }
    inputs.push(files);
  }
  const digests = unit.task.inputs.map((port, index) => inputDigest(port, inputs[index]));
  return { ...unit, inputs, key: quantumKey(unit.task, unit.dataId, unit.records, digests) };
}

/** Runs chains on this machine. A job on a cluster runs its share with one of these too. */
export class LocalExecutor implements Executor {
  readonly #pool: WorkerPool;
  readonly #chainOfUnit = new Map<number, ChainState>();

  constructor(
    setup: WorkerSetup,
    private readonly listener: ExecutorListener,
    options: PoolOptions = {},
  ) {
    const finished: ExecutorListener["finished"] = (unitId, result) => {
      listener.finished(unitId, result);
      const chain = this.#chainOfUnit.get(unitId);
      if (!chain) return;
      this.#chainOfUnit.delete(unitId);
      chain.made.set(unitId, result.outputs);
      this.#pool.add(this.#release(chain));
    };
    this.#pool = new WorkerPool(setup, { finished, broke: (error) => listener.broke(error) }, options);
  }

  submit(chains: readonly Chain[]): void {
    const start = (chain: Chain): ReadyUnit[] =>
      chain.every(isReady) ? [...chain] : this.#release({ waiting: new Set(chain), made: new Map() });
    this.#pool.add(chains.flatMap(start));
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  /** The units of a chain that can now start. One pass is enough, as links point only backward. */
  #release(chain: ChainState): ReadyUnit[] {
    const ready: ReadyUnit[] = [];
    for (const unit of chain.waiting) {
      if (!canBeBound(unit, chain)) continue;
      chain.waiting.delete(unit);
      const bound = bind(unit, chain);
      if (bound && bound.key !== unit.prior?.key) {
        this.#chainOfUnit.set(unit.id, chain);
        ready.push(bound);
      } else {
        chain.made.set(unit.id, bound && unit.prior ? unit.prior.outputs : []);
        this.listener.skipped(unit.id);
      }
    }
    return ready;
  }
}
