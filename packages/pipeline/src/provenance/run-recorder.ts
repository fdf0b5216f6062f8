import { skyloomVersion } from "@skyloom/base";
import type { Butler, QuantumRecord } from "@skyloom/butler";
import {
  certificationsFor,
  isInPlace,
  type PlacedProduct,
  placementsOf,
  staleProducts,
  tombstonesOf,
} from "../planner/changes.ts";
import type { Planner } from "../planner/planner.ts";
import type { Quantum } from "../planner/quantum.ts";
import { calibrationsOf, isRunOf, runNameOf } from "../planner/search-path.ts";
import { recordOfOmission, recordOfResult } from "./quantum-record.ts";
import type { QuantumResult } from "./quantum-result.ts";
import { RunArchive, type RunProvenance } from "./run-provenance.ts";

/**
 * Writes a run to the registry. The run is made when there is first something to put in it, and in the end holds
 * every product of its pipeline: those that were reused share their files with the runs that made them.
 */
export class RunRecorder {
  /** Undefined while nothing has changed. */
  run: string | undefined;
  readonly #startedAt = new Date();
  readonly #butler: Butler;
  readonly #recorded = new Set<Quantum>();
  #unsaved: [Quantum, QuantumResult][] = [];
  #savedTaskCount = 0;

  constructor(private readonly planner: Planner) {
    this.#butler = planner.scope.butler;
  }

  add(quantum: Quantum, result: QuantumResult): void {
    this.#unsaved.push([quantum, result]);
  }

  /** Commits the results that have come in since the last call, in one transaction. */
  async save(): Promise<void> {
    const results = this.#unsaved;
    if (results.length === 0) return;
    const run = await this.#open();
    const { scope, variants } = this.planner;
    if (variants.all.length > this.#savedTaskCount) await this.#saveProvenance(run, "running");
    const quanta = results.map(([quantum, result]) => recordOfResult(run, scope.records, quantum, result));
    await this.#butler.commit({ run, datasets: results.flatMap(([quantum]) => placementsOf(quantum)), quanta });
    this.#unsaved = [];
    for (const [quantum] of results) this.#recorded.add(quantum);
  }

  /** Makes the output chain answer with exactly what the plan came to. Does nothing if it already does. */
  async close(status: "finished" | "stopped"): Promise<void> {
    await this.save();
    const { scope, plans } = this.planner;
    const stale = plans.map((plan) => staleProducts(scope, plan));
    const isNews = (quantum: Quantum): boolean =>
      quantum.state === "failed" || (quantum.state === "reused" && !isInPlace(scope, quantum));
    const hasChanges = stale.some((list) => list.length > 0) || plans.some(({ quanta }) => quanta.some(isNews));
    if (!this.run && !hasChanges && scope.path.additions.length === 0 && !(await this.#followsUnfinishedRun())) return;
    const run = await this.#open();
    const datasets: PlacedProduct[] = [];
    const quanta: QuantumRecord[] = [];
    for (const quantum of plans.flatMap((plan) => plan.quanta)) {
      if (this.#recorded.has(quantum)) continue;
      if (quantum.state !== "reused") quanta.push(recordOfOmission(run, quantum));
      for (const placement of placementsOf(quantum)) datasets.push(placement);
    }
    const tombstones = plans.flatMap((plan, index) => tombstonesOf(plan, stale[index]));
    await this.#saveProvenance(run, "running");
    await this.#butler.commit({ run, datasets, tombstones, quanta });
    // Of two runs at once, the one that ends last has the last word.
    await this.#putInFront(run);
    await this.#certify(run);
    await this.#saveProvenance(run, status);
  }

  /** A run that was killed may have made every product, and yet not have certified or hidden any. */
  async #followsUnfinishedRun(): Promise<boolean> {
    const [front] = this.planner.scope.path.ownRuns;
    return front !== undefined && (await new RunArchive(this.#butler).get(front))?.status === "running";
  }

  async #open(): Promise<string> {
    if (this.run) return this.run;
    for (const { output } of this.planner.producers.values()) {
      const { datasetType: name, dimensions, storageClass, certify } = output;
      if (this.planner.scope.types.has(name) && !certify) continue;
      await this.#butler.registerDatasetType({
        name,
        dimensions,
        storageClass: storageClass.name,
        isCalibration: certify,
      });
    }
    const run = await this.#butler.collections.createRun(runNameOf(this.planner.scope.path.output, this.#startedAt));
    await this.#saveProvenance(run, "running");
    await this.#putInFront(run);
    this.run = run;
    return run;
  }

  /** The chain's order is: its own runs, its own calibrations, this run's inputs, and any others that it had. */
  async #putInFront(run: string, calibrations: readonly string[] = []): Promise<void> {
    const { output, additions } = this.planner.scope.path;
    await this.#butler.collections.setChain(output, (children) => {
      const own = children.filter((name) => isRunOf(output, name) || name === calibrationsOf(output));
      return [...new Set([run, ...own, ...calibrations, ...additions, ...children])];
    });
  }

  async #certify(run: string): Promise<void> {
    const { scope, producers } = this.planner;
    const collection = calibrationsOf(scope.path.output);
    const { collections } = this.#butler;
    for (const producer of producers.values()) {
      if (!producer.output.certify || producer.plan.quanta.length + producer.plan.orphans.size === 0) continue;
      await collections.register(collection, "calibration");
      await this.#putInFront(run, [collection]);
      const children = (await collections.find(scope.path.output))?.children ?? [];
      const runs = children.filter((name) => isRunOf(scope.path.output, name));
      await collections.replaceCertifications(
        collection,
        producer.output.datasetType,
        await certificationsFor(scope, producer, runs),
      );
    }
  }

  async #saveProvenance(run: string, status: RunProvenance["status"]): Promise<void> {
    const { pipeline, scope, plans, variants, warnings } = this.planner;
    const { loader, graph } = pipeline;
    const provenance: RunProvenance = {
      pipeline: pipeline.name,
      description: pipeline.description,
      status,
      startedAt: this.#startedAt.toISOString(),
      endedAt: status === "running" ? undefined : new Date().toISOString(),
      output: scope.path.output,
      inputs: scope.path.searched.filter((name) => !scope.path.ownRuns.has(name)),
      where: scope.where,
      bind: scope.bind,
      labels: plans.map(({ label, node, group, counts }) => ({
        label,
        className: node.base.task.name,
        dimensions: group.required,
        repeat: node.repeat,
        after: graph.inNeighbors(label),
        counts,
      })),
      tasks: variants.all,
      plugins: [...loader.plugins.keys()],
      versions: { ...loader.packageVersions(), skyloom: skyloomVersion(), node: process.versions.node },
      warnings,
    };
    this.#savedTaskCount = variants.all.length;
    await this.#butler.provenance.setRun(run, provenance);
  }
}
