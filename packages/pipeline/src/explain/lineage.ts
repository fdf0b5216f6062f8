import { type Butler, type DataId, type DatasetRef, pickValues, type QuantumRecord } from "@skyloom/butler";
import { DirectedGraph } from "graphology";
import { DataIdMap } from "../planner/data-id-map.ts";
import { DatasetFinder } from "../provenance/dataset-finder.ts";
import { detailsOf, makersOf } from "../provenance/quantum-record.ts";
import type { Usage } from "../provenance/quantum-result.ts";
import { RunArchive } from "../provenance/run-provenance.ts";

interface LineageDataset {
  readonly datasetType: string;
  /** Without its implied values. */
  readonly dataId: DataId;
  readonly sha256: string;
  /** Both are missing for a dataset that the repo no longer has. */
  readonly run?: string;
  readonly path?: string;
  /** Whether the collections now answer with something else, or nothing, for this data ID. */
  readonly isReplaced: boolean;
  /** The id of the quantum that made it. An ingested dataset has none. */
  readonly madeBy?: string;
}

interface LineageQuantum {
  readonly label: string;
  readonly dataId: DataId;
  readonly run: string;
  /** A built-in task's name, or `file#Name`. */
  readonly source?: string;
  /** The settings that were not left at their defaults, by path. */
  readonly config: Readonly<Record<string, { readonly value: unknown; readonly origin: string }>>;
  readonly usage?: Usage;
  /** The ids of the datasets that it read, by the name of the input. */
  readonly inputs: Readonly<Record<string, readonly string[]>>;
}

/** All that a dataset was made from, by id. */
export interface Lineage {
  readonly root: string;
  readonly datasets: Readonly<Record<string, LineageDataset>>;
  readonly quanta: Readonly<Record<string, LineageQuantum>>;
}

type Node = { dataset?: LineageDataset; quantum?: Omit<LineageQuantum, "inputs"> };
type Named = Pick<DatasetRef, "datasetType" | "dataId" | "sha256">;

/** Walks back a generation at a time. Edges point from each thing to what it came from. */
class LineageWalk {
  readonly graph = new DirectedGraph<Node, { inputs?: string[] }>();
  readonly #finder: DatasetFinder;
  readonly #archive: RunArchive;
  readonly #current = new Map<string, DataIdMap<DatasetRef>>();
  readonly #dimensions = new Map<string, readonly string[]>();
  #unvisited: (readonly [id: string, dataset: DatasetRef])[] = [];

  constructor(
    private readonly butler: Butler,
    private readonly collections: readonly string[],
  ) {
    this.#finder = new DatasetFinder(butler);
    this.#archive = new RunArchive(butler);
  }

  async from(dataset: DatasetRef): Promise<string> {
    for (const { name, dimensions } of await this.butler.queryDatasetTypes()) this.#dimensions.set(name, dimensions);
    const root = await this.#addDataset(dataset);
    while (this.#unvisited.length > 0) {
      const generation = this.#unvisited.splice(0);
      const makers = await makersOf(
        this.butler,
        generation.map(([, ref]) => ref),
      );
      for (const [id, ref] of generation) {
        const maker = makers.get(ref);
        if (maker) this.graph.addEdge(id, await this.#addQuantum(maker));
      }
    }
    return root;
  }

  async #currentOf({ datasetType, dataId }: Named): Promise<DatasetRef | undefined> {
    const { butler, collections } = this;
    const dimensions = this.#dimensions.get(datasetType);
    if (dimensions && !this.#current.has(datasetType)) {
      this.#current.set(
        datasetType,
        DataIdMap.of(dimensions, await butler.queryDatasets(datasetType, { collections })),
      );
    }
    return this.#current.get(datasetType)?.get(dataId);
  }

  async #addDataset(named: Named): Promise<string> {
    const { datasetType, sha256 } = named;
    const dataId = pickValues(this.#dimensions.get(datasetType) ?? Object.keys(named.dataId), named.dataId);
    const id = [
      datasetType,
      ...Object.values(dataId).map((value) => encodeURIComponent(value)),
      sha256.slice(0, 12),
    ].join("/");
    if (this.graph.hasNode(id)) return id;
    const current = await this.#currentOf(named);
    const isReplaced = current?.sha256 !== sha256;
    const ref = isReplaced ? (await this.#finder.find(datasetType, dataId, sha256)).at(-1) : current;
    this.graph.addNode(id, { dataset: { datasetType, dataId, sha256, run: ref?.run, path: ref?.path, isReplaced } });
    if (ref?.quantumKey) this.#unvisited.push([id, ref]);
    return id;
  }

  async #addQuantum(record: QuantumRecord): Promise<string> {
    const { label, run, key = "" } = record;
    if (this.graph.hasNode(key)) return key;
    const task = await this.#archive.taskOf(record);
    const settings = Object.entries(task?.origins ?? {}).filter(([path]) => !path.startsWith("connections."));
    const config = Object.fromEntries(
      settings.map(([path, origin]) => [path, { value: task?.spec.config[path], origin }]),
    );
    const dataId = pickValues(this.butler.universe.group(Object.keys(record.dataId)).required, record.dataId);
    this.graph.addNode(key, {
      quantum: { label, dataId, run, source: task?.spec.source, config, usage: detailsOf(record).usage },
    });
    for (const [input, { datasetType, datasets }] of Object.entries(record.inputs)) {
      for (const dataset of datasets) {
        const id = await this.#addDataset({ datasetType, ...dataset });
        this.graph.updateEdge(key, id, ({ inputs = [] }) => ({ inputs: [...inputs, input] }));
      }
    }
    return key;
  }
}

export async function lineageOf(butler: Butler, dataset: DatasetRef, collections: readonly string[]): Promise<Lineage> {
  const walk = new LineageWalk(butler, collections);
  const root = await walk.from(dataset);
  const datasets: Record<string, LineageDataset> = {};
  const quanta: Record<string, LineageQuantum> = {};
  walk.graph.forEachNode((id, node) => {
    if (node.dataset) datasets[id] = { ...node.dataset, madeBy: walk.graph.outNeighbors(id)[0] };
    if (!node.quantum) return;
    const inputs: Record<string, string[]> = {};
    walk.graph.forEachOutEdge(id, (_edge, { inputs: names = [] }, _source, target) => {
      for (const name of names) {
        inputs[name] ??= [];
        inputs[name].push(target);
      }
    });
    quanta[id] = { ...node.quantum, inputs };
  });
  return { root, datasets, quanta };
}
