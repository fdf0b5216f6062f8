import { inputDigest } from "../keys/quantum-key.ts";
import { type InputDataset, type InputSet, isFuture, type Quantum, type ResolvedInputSet } from "./quantum.ts";
import type { RecordIndex } from "./record-index.ts";

const NONE: readonly Quantum[] = [];

/** The files of an input whose makers have all ended. One that had no work has simply made nothing. */
export function resolveInput(records: RecordIndex, set: InputSet): ResolvedInputSet {
  if (set.resolved) return set.resolved;
  const { port, group } = set;
  const datasets: InputDataset[] = [];
  let failed: Set<Quantum> | undefined;
  for (const product of set.products) {
    if (isFuture(product) && product.maker.hasFailed) {
      failed = (failed ?? new Set()).add(product.maker);
      continue;
    }
    const file = isFuture(product) ? product.maker.outputs.find(({ output }) => output === product.output) : product;
    if (!file) continue;
    const { location, sha256, size } = file;
    const dataId = port.deferred ? group.project(product.dataId) : product.dataId;
    const own = port.deferred ? records.recordsOf(group, dataId) : undefined;
    datasets.push({ dataId, records: own, location, sha256, size });
  }
  set.resolved = { datasets, digest: inputDigest(port, datasets), failed: failed ? [...failed] : NONE };
  return set.resolved;
}

interface Obstacle {
  readonly state: "blocked" | "noWork" | "failed";
  readonly message: string;
  readonly root?: Quantum;
}

/** Why a quantum whose inputs have all ended cannot run, if it cannot. */
export function obstacleOf(records: RecordIndex, quantum: Quantum): Obstacle | undefined {
  let missing: InputSet | undefined;
  let hasAny: boolean | undefined;
  for (const set of quantum.inputs) {
    const { datasets, failed } = resolveInput(records, set);
    const { port } = set;
    if (failed.length > 0 && (!port.skipFailed || (datasets.length === 0 && !port.optional))) return blockedBy(failed);
    if (datasets.length === 0 && !port.optional && (!port.prerequisite || set.products.length > 0)) missing ??= set;
    if (!port.prerequisite && !port.previous) hasAny ||= datasets.length > 0;
  }
  if (hasAny === false) {
    const failed = quantum.inputs.flatMap((set) => resolveInput(records, set).failed);
    if (failed.length > 0) return blockedBy(failed);
    missing ??= quantum.inputs.find(({ products }) => products.length > 0);
  }
  if (missing) return { state: "noWork", message: `no ${missing.port.datasetType} was made for it.` };
  return quantum.lack === undefined ? undefined : { state: "failed", message: quantum.lack };
}

function blockedBy([first]: readonly Quantum[]): Obstacle {
  const root = first.state === "failed" ? first : first.blockedBy;
  return { state: "blocked", message: root ? `${root.name} failed.` : (first.message ?? ""), root };
}
