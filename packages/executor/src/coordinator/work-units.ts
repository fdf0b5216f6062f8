import { type InputSet, isFuture, type Planner, type Quantum, resolveInput, shownKeyOf } from "@skyloom/pipeline";
import type { Executor, InputFile, InputLink, WorkUnit } from "../executor.ts";

/** An input with a link in place of each file that is still to be made. */
function linkedInput({ scope }: Planner, set: InputSet, idOf: (quantum: Quantum) => number): (InputFile | InputLink)[] {
  return set.products.flatMap((product): (InputFile | InputLink)[] => {
    const dataId = set.group.project(product.dataId);
    const records = set.port.deferred ? scope.records.recordsOf(set.group, dataId) : undefined;
    if (isFuture(product) && !product.maker.hasEnded) {
      return [{ dataId, records, unitId: idOf(product.maker), output: product.output }];
    }
    const file = isFuture(product) ? product.maker.outputs.find(({ output }) => output === product.output) : product;
    return file ? [{ dataId, records, location: file.location, sha256: file.sha256, size: file.size }] : [];
  });
}

/** What the output chain holds in a quantum's place, if a job could use it as it is. */
function priorOf({ scope, forced }: Planner, quantum: Quantum): WorkUnit["prior"] {
  const { plan, task, dataId } = quantum;
  const key = shownKeyOf(quantum);
  if (key === undefined || forced.has(plan.label)) return undefined;
  const outputs = task.outputs.flatMap(({ name }) => {
    const [shown] = plan.shown.get(name)?.byQuantum.get(dataId) ?? [];
    if (shown?.quantumKey !== key || !scope.butler.datastore.has(shown)) return [];
    return [{ output: name, location: shown.location, sha256: shown.sha256, size: shown.size }];
  });
  return outputs.length === task.outputs.length ? { key, outputs } : undefined;
}

export function unitOf(planner: Planner, quantum: Quantum, idOf: (quantum: Quantum) => number): WorkUnit {
  const { records } = planner.scope;
  const { plan, task, dataId, key } = quantum;
  const inputs = quantum.inputs.map((set) =>
    set.waiting > 0 ? linkedInput(planner, set, idOf) : resolveInput(records, set).datasets,
  );
  const prior = key === undefined ? priorOf(planner, quantum) : undefined;
  return { id: idOf(quantum), task, dataId, records: records.recordsOf(plan.group, dataId), inputs, key, prior };
}

/** The chains that hold all of a waiting quantum's unfinished makers; undefined if it cannot simply follow them. */
function chainsBefore(quantum: Quantum, chainOf: ReadonlyMap<Quantum, Quantum[]>): Set<Quantum[]> | undefined {
  const chains = new Set<Quantum[]>();
  for (const { products, port } of quantum.inputs) {
    if (port.previous && products.length > 0) return undefined;
    for (const product of products) {
      if (!isFuture(product) || (product.maker.hasEnded && product.maker.outputs.length > 0)) continue;
      const chain = chainOf.get(product.maker);
      if (!chain) return undefined;
      chains.add(chain);
    }
  }
  return chains;
}

/** Groups ready quanta with those that follow from them alone, as far as the executor would put them in one job. */
export function buildChains(ready: readonly Quantum[], executor: Executor): Quantum[][] {
  if (!executor.fitsOneJob) return ready.map((quantum) => [quantum]);
  const chainOf = new Map(ready.map((quantum) => [quantum, [quantum]]));
  /** How many of each input's makers are in chains. */
  const chained = new Map<InputSet, number>();
  // A map's iterator also visits what is added as it goes.
  for (const maker of chainOf.keys()) {
    for (const set of maker.dependents ?? []) {
      chained.set(set, (chained.get(set) ?? 0) + 1);
      if (chained.get(set) !== set.waiting) continue;
      for (const follower of set.consumers ?? []) {
        if (chainOf.has(follower) || follower.lack !== undefined) continue;
        const before = chainsBefore(follower, chainOf);
        const merged = before && [...[...before].flat(), follower];
        if (!merged || !executor.fitsOneJob(merged.map(({ task }) => task))) {
          // The others that share this input would fare no better.
          if (merged) break;
          continue;
        }
        for (const member of merged) chainOf.set(member, merged);
      }
    }
  }
  return [...new Set(chainOf.values())];
}
