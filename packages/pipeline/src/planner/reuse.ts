import type { QuantumRecord } from "@skyloom/butler";
import { quantumKey } from "../keys/quantum-key.ts";
import { newestByKey, resultOf } from "../provenance/quantum-record.ts";
import type { OutputFile, QuantumResult } from "../provenance/quantum-result.ts";
import type { Quantum } from "./quantum.ts";
import { resolveInput } from "./resolve-inputs.ts";
import type { Scope } from "./scope.ts";

/** `previous`, if given, stands in for the inputs that are the task's own earlier products. */
export function keyOfQuantum({ records }: Scope, quantum: Quantum, previous?: QuantumRecord["inputs"]): string {
  const { task, dataId, plan } = quantum;
  const digests = quantum.inputs.map((set) =>
    previous && set.port.previous ? (previous[set.port.name]?.digest ?? "") : resolveInput(records, set).digest,
  );
  return quantumKey(task, dataId, records.recordsOf(plan.group, dataId), digests);
}

/** The key of the quantum that made what the output chain now holds in this one's place. */
export function shownKeyOf({ plan, dataId }: Pick<Quantum, "plan" | "dataId">): string | undefined {
  for (const { byQuantum } of plan.shown.values()) {
    const key = byQuantum.get(dataId)?.[0].quantumKey;
    if (key) return key;
  }
  return undefined;
}

/** The usual case, which needs no provenance: the output chain already holds each product, under this very key. */
export function shownResult({ butler }: Scope, quantum: Quantum, key: string): QuantumResult | undefined {
  const { plan, task, dataId } = quantum;
  if (plan.node.repeat || task.outputs.length === 0) return undefined;
  if (plan.node.outputs.some(({ multiple, records }) => multiple || records)) return undefined;
  const outputs: OutputFile[] = [];
  for (const { name } of task.outputs) {
    const dataset = plan.shown.get(name)?.byQuantum.get(dataId)?.[0];
    if (dataset?.quantumKey !== key || !butler.datastore.has(dataset)) return undefined;
    outputs.push({ output: name, location: dataset.location, sha256: dataset.sha256, size: dataset.size });
  }
  return { key, status: "succeeded", outputs };
}

const readsLastRun = ({ plan, task }: Quantum): boolean =>
  !plan.node.repeat && task.inputs.some((port) => port.previous);

/** Finds, for each quantum that has one, a result from any run that has its key and still has all its files. */
export async function storedResults(scope: Scope, quanta: readonly Quantum[]): Promise<Map<Quantum, QuantumResult>> {
  const { butler } = scope;
  const lastRuns = await newestByKey(butler, quanta.filter(readsLastRun).map(shownKeyOf));
  // A task that reads its own last product is up to date if nothing else has changed since it made that product.
  const keysOf = (quantum: Quantum): (string | undefined)[] => {
    const last = readsLastRun(quantum) ? lastRuns.get(shownKeyOf(quantum) ?? "") : undefined;
    return last && keyOfQuantum(scope, quantum, last.inputs) === last.key ? [last.key, quantum.key] : [quantum.key];
  };
  const isWhole = ({ outputs }: QuantumResult): boolean => outputs.every((file) => butler.datastore.has(file));
  const usable = await newestByKey(butler, quanta.flatMap(keysOf), (record) => isWhole(resultOf(record)));
  const results = new Map<Quantum, QuantumResult>();
  if (usable.size === 0) return results;
  for (const quantum of quanta) {
    const record = keysOf(quantum)
      .map((key) => usable.get(key ?? ""))
      .find((found) => found);
    if (record) results.set(quantum, resultOf(record));
  }
  return results;
}
