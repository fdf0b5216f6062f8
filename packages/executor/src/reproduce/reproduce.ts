import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { groupBy, skyloomVersion, UserError } from "@skyloom/base";
import {
  type Butler,
  type DataId,
  type DatasetRef,
  formatDataId,
  MAIN_CHAIN,
  pickValues,
  type QuantumRecord,
  type Query,
} from "@skyloom/butler";
import { makersOf, productsIn, type QuantumResult, RunArchive } from "@skyloom/pipeline";
import type { Host } from "@skyloom/task";
import { Inbox } from "../coordinator/inbox.ts";
import type { ReadyUnit } from "../executor.ts";
import { LocalExecutor } from "../local/local-executor.ts";
import type { PoolOptions } from "../local/worker-pool.ts";
import { PresentCode } from "./present-code.ts";
import { StoredUnits } from "./stored-unit.ts";

const POLL_MS = 250;

export interface ReproduceOptions extends PoolOptions, Pick<Query, "where" | "bind"> {
  /** A run, or a chain for all that it answers with. By default, `main`. */
  readonly collection?: string;
  /** Plugin files that have moved since the run. */
  readonly plugins?: readonly string[];
  readonly signal?: AbortSignal;
}

type Verdict = "identical" | "different" | "failed" | "skipped";

interface Mismatch {
  readonly label: string;
  readonly dataId: DataId;
  readonly verdict: Exclude<Verdict, "identical">;
  readonly message: string;
}

/** The counts are of quanta. */
export interface Reproduction extends Readonly<Record<"total" | Verdict, number>> {
  /** Whether every product came out the same, byte for byte. */
  readonly reproduced: boolean;
  /** How the code, a config file or a version is not what it was. */
  readonly changes: readonly string[];
  readonly mismatches: readonly Mismatch[];
}

interface Environment {
  readonly host: Host;
  readonly workerPath: string;
}

/** Runs stored quanta again in a scratch folder, each on the inputs that it had. The repo is only read. */
class Reproducer {
  readonly changes = new Set<string>();
  readonly verdicts = new Map<QuantumRecord, Pick<Mismatch, "message"> & { verdict: Verdict }>();
  readonly #archive: RunArchive;
  readonly #units: StoredUnits;
  readonly #code = new Map<string, PresentCode>();

  constructor(
    butler: Butler,
    private readonly environment: Environment,
    private readonly options: ReproduceOptions,
    private readonly products: ReadonlyMap<QuantumRecord, readonly DatasetRef[]>,
    private readonly scratch: string,
  ) {
    this.#archive = new RunArchive(butler);
    this.#units = new StoredUnits(butler);
  }

  /** A quantum whose input is lost waits for a later round, in case another makes that input again. */
  async run(): Promise<void> {
    const records = [...this.products.keys()];
    const done = new Set<number>();
    while (!this.options.signal?.aborted) {
      const round: { code: PresentCode; unit: ReadyUnit }[] = [];
      for (const [id, record] of records.entries()) {
        const prepared = done.has(id) ? undefined : await this.#prepare(id, record);
        if (typeof prepared === "string") this.verdicts.set(record, { verdict: "skipped", message: prepared });
        if (typeof prepared !== "object") continue;
        done.add(id);
        round.push(prepared);
      }
      if (round.length === 0) return;
      for (const [code, members] of groupBy(round, (member) => member.code)) {
        await this.#execute(
          code,
          members.map(({ unit }) => unit),
          records,
        );
      }
    }
  }

  async #prepare(id: number, record: QuantumRecord): Promise<{ code: PresentCode; unit: ReadyUnit } | string> {
    const [run, stored] = [await this.#archive.get(record.run), await this.#archive.taskOf(record)];
    if (!run || !stored) return `the provenance of ${record.run} is not in this repo.`;
    const { host } = this.environment;
    const code =
      this.#code.get(run.plugins.join()) ?? (await PresentCode.load(host, run.plugins, this.options.plugins ?? []));
    this.#code.set(run.plugins.join(), code);
    const restored = await code.restore(stored);
    if ("fault" in restored) return restored.fault;
    for (const change of restored.changes) this.changes.add(`${record.label}: ${change}`);
    const versions = { ...code.loader.packageVersions(), skyloom: skyloomVersion(), node: process.versions.node };
    for (const [name, version] of Object.entries(versions)) {
      if ((run.versions[name] ?? version) !== version) this.changes.add(`${name} ${run.versions[name]} -> ${version}`);
    }
    const unit = await this.#units.build(id, record, restored.task);
    return typeof unit === "string" ? unit : { code, unit };
  }

  async #execute(code: PresentCode, units: readonly ReadyUnit[], records: readonly QuantumRecord[]): Promise<void> {
    const setup = { repoRoot: this.scratch, workerPath: this.environment.workerPath, plugins: code.loader.snapshot() };
    const inbox = new Inbox();
    const executor = new LocalExecutor(setup, inbox, this.options);
    const unitsById = new Map(units.map((unit) => [unit.id, unit]));
    try {
      inbox.outstanding = units.length;
      executor.submit(units.map((unit) => [unit]));
      while (unitsById.size > 0 && !this.options.signal?.aborted) {
        for (const [id, result] of await inbox.next(POLL_MS)) {
          const unit = unitsById.get(id);
          unitsById.delete(id);
          if (unit && result) this.#judge(records[id], unit, result);
        }
      }
    } finally {
      await executor.close();
    }
  }

  #judge(record: QuantumRecord, { task, dataId }: ReadyUnit, result: QuantumResult): void {
    const made = new Map<string, string>();
    const nameOf = (datasetType: string, id: DataId): string => {
      const dimensions = task.outputs.find((port) => port.datasetType === datasetType)?.dimensions ?? [];
      return `${datasetType} ${formatDataId(pickValues(dimensions, id))}`;
    };
    for (const file of result.outputs) {
      const datasetType = task.outputs.find(({ name }) => name === file.output)?.datasetType ?? "";
      const location = join(this.scratch, file.location);
      made.set(nameOf(datasetType, file.dataId ?? dataId), file.sha256);
      if (!this.#units.offer(datasetType, { location, sha256: file.sha256, size: file.size }))
        rmSync(location, { force: true });
    }
    const differing = (this.products.get(record) ?? []).filter(
      (one) => made.get(nameOf(one.datasetType, one.dataId)) !== one.sha256,
    );
    const types = [...new Set(differing.map(({ datasetType }) => datasetType))];
    if (result.status === "failed") this.verdicts.set(record, { verdict: "failed", message: result.message ?? "" });
    else
      this.verdicts.set(record, {
        verdict: types.length > 0 ? "different" : "identical",
        message: `other bytes in ${types.join(", ")}.`,
      });
  }
}

async function productsByMaker(
  butler: Butler,
  { collection = MAIN_CHAIN, where, bind }: ReproduceOptions,
): Promise<Map<QuantumRecord, DatasetRef[]>> {
  await butler.collections.flatten(collection);
  const products = await productsIn(butler, [collection], { where, bind });
  const makers = await makersOf(butler, products);
  const orphan = products.find((dataset) => !makers.has(dataset));
  if (orphan) {
    throw new UserError(`the repo has no provenance for ${orphan.datasetType} ${formatDataId(orphan.dataId)}.`, {
      hint: "Leave it out with --where, or import it again from a whole export.",
    });
  }
  if (products.length === 0) {
    throw new UserError(`${collection} holds no product of a pipeline${where ? " that matches" : ""}.`, {
      hint: "Name a run or a chain: skyloom query collections lists them.",
    });
  }
  return groupBy(products, (dataset) => makers.get(dataset) as QuantumRecord);
}

/** Makes a collection's products again from their provenance alone, and compares the bytes. */
export async function reproduce(
  butler: Butler,
  environment: Environment,
  options: ReproduceOptions,
): Promise<Reproduction> {
  const products = await productsByMaker(butler, options);
  const scratch = mkdtempSync(join(tmpdir(), "skyloom-reproduce-"));
  const reproducer = new Reproducer(butler, environment, options, products, scratch);
  await reproducer.run().finally(() => rmSync(scratch, { recursive: true, force: true }));
  const counts = { total: products.size, identical: 0, different: 0, failed: 0, skipped: 0 };
  const mismatches: Mismatch[] = [];
  for (const record of products.keys()) {
    const { verdict, message } = reproducer.verdicts.get(record) ?? { verdict: "skipped", message: "it was stopped." };
    counts[verdict]++;
    if (verdict === "identical") continue;
    const dataId = pickValues(butler.universe.group(Object.keys(record.dataId)).required, record.dataId);
    mismatches.push({ label: record.label, dataId, verdict, message });
  }
  return { reproduced: mismatches.length === 0, ...counts, changes: [...reproducer.changes], mismatches };
}
