import type { DataId, DatasetRef, StoredFile } from "@skyloom/butler";
import { type Certified, validityByNight } from "./calibrations.ts";
import { DataIdMap } from "./data-id-map.ts";
import type { Producer } from "./products.ts";
import { quantaByProduct } from "./products.ts";
import type { Quantum } from "./quantum.ts";
import { shownKeyOf } from "./reuse.ts";
import type { Scope } from "./scope.ts";
import type { TaskPlan } from "./task-plan.ts";

interface Placement {
  readonly datasetType: string;
  readonly dataId: DataId;
}

export type PlacedProduct = Placement & StoredFile & { readonly quantumKey: string | undefined };

/** The rows that put a quantum's products in a run. */
export function placementsOf({ task, dataId, key, outputs }: Quantum): PlacedProduct[] {
  return outputs.map((file) => ({
    datasetType: task.outputs.find(({ name }) => name === file.output)?.datasetType ?? "",
    dataId: file.dataId ?? dataId,
    location: file.location,
    sha256: file.sha256,
    size: file.size,
    quantumKey: key,
  }));
}

/** Whether the output chain's own runs already hold all that a reused quantum made. */
export function isInPlace({ path }: Scope, { plan, task, dataId, key, outputs }: Quantum): boolean {
  return task.outputs.every(({ name }) => {
    const shown = plan.shown.get(name)?.byQuantum.get(dataId) ?? [];
    const made = outputs.filter(({ output }) => output === name);
    const locations = made.length > 1 ? new Set(made.map(({ location }) => location)) : undefined;
    const isMade = ({ location, sha256 }: DatasetRef): boolean => locations?.has(location) ?? made[0].sha256 === sha256;
    return (
      shown.length === made.length &&
      shown.every((dataset) => dataset.quantumKey === key && path.ownRuns.has(dataset.run) && isMade(dataset))
    );
  });
}

/** What the output chain shows of a task's outputs, and must not once this run is in front. */
export function staleProducts(scope: Scope, plan: TaskPlan): DatasetRef[] {
  const owners = quantaByProduct(plan);
  const unmade = plan.node.outputs.flatMap(({ name, dimensions }) => {
    const shown = plan.shown.get(name)?.datasets ?? [];
    if (shown.length === 0) return [];
    const made = new DataIdMap<boolean>(scope.group(dimensions).required);
    for (const { outputs, dataId } of plan.quanta) {
      for (const file of outputs) if (file.output === name) made.set(file.dataId ?? dataId, true);
    }
    return shown.filter(({ id, dataId }) => !made.has(dataId) && (owners.has(dataId) || plan.orphans.has(id)));
  });
  // Another pipeline may write a switched-off type, so only those go that came with a product now being replaced.
  const leftBehind = plan.switchedOff.filter(
    ({ dataId, quantumKey }) => owners.has(dataId) && quantumKey && quantumKey === shownKeyOf({ plan, dataId }),
  );
  return unmade.concat(leftBehind);
}

/**
 * Tombstones for all that a task did not make: what the chain shows now, and what another run might put behind this
 * one later.
 */
export function tombstonesOf(plan: TaskPlan, stale: readonly DatasetRef[]): Placement[] {
  const tombstones: Placement[] = stale.map(({ datasetType, dataId }) => ({ datasetType, dataId }));
  for (const { outputs, dataId } of plan.quanta) {
    for (const { name, datasetType, multiple } of plan.node.outputs) {
      if (multiple || outputs.some(({ output }) => output === name)) continue;
      if (!plan.shown.get(name)?.byQuantum.has(dataId)) tombstones.push({ datasetType, dataId });
    }
  }
  return tombstones;
}

/** The validity of each master frame that these runs hold. */
export async function certificationsFor(
  scope: Scope,
  { output }: Producer,
  runs: readonly string[],
): Promise<Certified<DatasetRef>[]> {
  const group = scope.group(output.dimensions);
  await scope.records.load(group);
  return validityByNight(scope, group, await scope.butler.queryDatasets(output.datasetType, { collections: runs }));
}
