import {
  type Butler,
  type DataId,
  type DatasetRef,
  type InputList,
  pickValues,
  type QuantumRecord,
} from "@skyloom/butler";
import { DataIdMap } from "../planner/data-id-map.ts";
import { detailsOf, makersOf } from "../provenance/quantum-record.ts";
import { RunArchive, type RunProvenance } from "../provenance/run-provenance.ts";
import { recordChanges, type TaskChange, taskChanges } from "./key-changes.ts";

interface Difference {
  readonly kind: TaskChange["kind"] | "record" | "input" | "task";
  /** From the first collection to the second. */
  readonly description: string;
  /** How many of the quanta that both have it holds for. */
  readonly quanta: number;
}

interface ProductDifferences {
  readonly same: number;
  readonly different: readonly DataId[];
  readonly onlyInFirst: readonly DataId[];
  readonly onlyInSecond: readonly DataId[];
}

export interface CollectionDiff {
  readonly first: string;
  readonly second: string;
  /** Whether both answer with the same bytes for everything. */
  readonly sameProducts: boolean;
  /** Between the newest run of each: pipeline, `where` and versions. */
  readonly runs: readonly string[];
  /** By label, for those that differ. */
  readonly tasks: Readonly<Record<string, readonly Difference[]>>;
  /** By dataset type. */
  readonly products: Readonly<Record<string, ProductDifferences>>;
}

type Change = Omit<Difference, "quanta">;
type Pair = readonly [DatasetRef, DatasetRef];

function runDifferences(first: RunProvenance | undefined, second: RunProvenance | undefined): string[] {
  if (!first || !second) return [];
  const [old, now] = [first, second].map(
    ({ pipeline, where, versions }): Record<string, string | undefined> => ({ pipeline, where, ...versions }),
  );
  const names = Object.keys({ ...old, ...now }).filter((name) => old[name] !== now[name]);
  return names.map((name) => `${name}: ${old[name] ?? "none"} -> ${now[name] ?? "none"}`);
}

function inputChange(first: InputList | undefined, second: InputList | undefined): Change[] {
  if (first?.digest === second?.digest) return [];
  const [old, now] = [first, second].map((list) => list?.datasets.length ?? 0);
  const type = (second ?? first)?.datasetType;
  return [{ kind: "input", description: old === now ? `${type} differs` : `${now > old ? "more" : "fewer"} ${type}` }];
}

async function quantumChanges(archive: RunArchive, first: QuantumRecord, second: QuantumRecord): Promise<Change[]> {
  const [old, now] = [await archive.taskOf(first), await archive.taskOf(second)];
  const records = recordChanges(detailsOf(first).records ?? {}, detailsOf(second).records ?? {});
  return [
    ...(old && now ? taskChanges(old, now) : []),
    ...records.map((description): Change => ({ kind: "record", description })),
    ...Object.keys({ ...first.inputs, ...second.inputs }).flatMap((name) =>
      inputChange(first.inputs[name], second.inputs[name]),
    ),
  ];
}

/** Counts each difference of each task. */
class DifferenceTally {
  readonly #byLabel = new Map<string, Map<string, Difference>>();

  add(label: string, changes: readonly Change[], quanta: number): void {
    for (const change of changes) {
      const known = this.#byLabel.get(label) ?? new Map<string, Difference>();
      known.set(change.description, { ...change, quanta: (known.get(change.description)?.quanta ?? 0) + quanta });
      this.#byLabel.set(label, known);
    }
  }

  /** From the pipelines alone, which covers tasks that have no products in common. */
  addPipelines(first: readonly RunProvenance[], second: readonly RunProvenance[]): void {
    const [old, now] = [first, second].map((runs) => {
      const bases = runs.toReversed().flatMap(({ tasks }) => tasks.filter(({ id, label }) => id === label));
      return new Map(bases.map((task) => [task.label, task]));
    });
    if (old.size === 0 || now.size === 0) return;
    for (const label of new Set([...now.keys(), ...old.keys()])) {
      const [before, after] = [old.get(label), now.get(label)];
      const onlyOne: Change = { kind: "task", description: `only in the ${before ? "first" : "second"}` };
      if (!this.#byLabel.has(label)) this.add(label, before && after ? taskChanges(before, after) : [onlyOne], 0);
    }
  }

  toObject(): CollectionDiff["tasks"] {
    return Object.fromEntries([...this.#byLabel].map(([label, known]) => [label, [...known.values()]]));
  }
}

function compareProducts(
  dimensions: readonly string[],
  first: DatasetRef[],
  second: DatasetRef[],
): [ProductDifferences, Pair[]] {
  const [old, now] = [first, second].map((datasets) => DataIdMap.of(dimensions, datasets));
  const pairs = second.flatMap((dataset): Pair[] => {
    const twin = old.get(dataset.dataId);
    return twin ? [[twin, dataset]] : [];
  });
  const dataIdsOf = (datasets: DatasetRef[]): DataId[] => datasets.map(({ dataId }) => pickValues(dimensions, dataId));
  const different = pairs.filter(([a, b]) => a.sha256 !== b.sha256).map(([, b]) => b);
  const differences = {
    same: pairs.length - different.length,
    different: dataIdsOf(different),
    onlyInFirst: dataIdsOf(first.filter(({ dataId }) => !now.has(dataId))),
    onlyInSecond: dataIdsOf(second.filter(({ dataId }) => !old.has(dataId))),
  };
  return [differences, pairs.filter(([a, b]) => a.quantumKey !== b.quantumKey)];
}

/** Compares two runs or other collections: what they hold, and the config, code and inputs that it was made from. */
export async function diffCollections(butler: Butler, first: string, second: string): Promise<CollectionDiff> {
  const archive = new RunArchive(butler);
  const [oldRuns, newRuns] = [await archive.runsOf([first]), await archive.runsOf([second])].map((runs) =>
    runs.map(({ provenance }) => provenance),
  );
  const tally = new DifferenceTally();
  const compared = new Set<string>();
  const products: Record<string, ProductDifferences> = {};
  for (const { name, dimensions } of await butler.queryDatasetTypes()) {
    const old = await butler.queryDatasets(name, { collections: first });
    const now = await butler.queryDatasets(name, { collections: second });
    if (old.length + now.length === 0) continue;
    const [differences, remade] = compareProducts(dimensions, old, now);
    products[name] = differences;
    const makers = await makersOf(butler, remade.flat());
    for (const [before, after] of remade.map((pair) => pair.map((dataset) => makers.get(dataset)))) {
      if (!before || !after || compared.has(`${before.key}${after.key}`)) continue;
      compared.add(`${before.key}${after.key}`);
      tally.add(after.label, await quantumChanges(archive, before, after), 1);
    }
  }
  tally.addPipelines(oldRuns, newRuns);
  const sameProducts = Object.values(products).every(
    ({ different, onlyInFirst, onlyInSecond }) => different.length + onlyInFirst.length + onlyInSecond.length === 0,
  );
  return {
    first,
    second,
    sameProducts,
    runs: runDifferences(oldRuns[0], newRuns[0]),
    tasks: tally.toObject(),
    products,
  };
}
