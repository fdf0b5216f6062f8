import { type Butler, type DataId, formatDataId, pickValues, type QuantumRecord } from "@skyloom/butler";
import { decidingInputs, type PortableTask } from "../keys/portable-task.ts";
import { compareDataIds } from "../planner/data-id-map.ts";
import { detailsOf } from "../provenance/quantum-record.ts";
import { RunArchive, type RunProvenance } from "../provenance/run-provenance.ts";

/** Why some collections have no dataset for a data ID. */
export interface Absence {
  readonly reason: "failed" | "blocked" | "noWork" | "excluded" | "noInput" | "notRun" | "removed";
  /** In words, down to the first cause. */
  readonly message: string;
}

interface Maker {
  readonly run: string;
  readonly provenance: RunProvenance;
  readonly task: PortableTask;
}

function fromRecord(record: QuantumRecord, datasetType: string, shortDataId: DataId): Absence {
  const { message, blockedBy, outputs } = detailsOf(record);
  const name = `${record.label} for ${formatDataId(shortDataId)}`;
  const when = `in ${record.run}`;
  if (record.status === "failed") return { reason: "failed", message: `${name} failed ${when}: ${message}` };
  if (record.status === "noWork") return { reason: "noWork", message: `${name} had no work ${when}: ${message}` };
  if (record.status === "blocked") {
    const cause = blockedBy
      ? `by ${blockedBy.label} for ${formatDataId(blockedBy.dataId)}, which failed: ${blockedBy.message}`
      : `as ${message}`;
    return { reason: "blocked", message: `${name} was blocked ${when} ${cause}` };
  }
  const hint = outputs.length === 0 ? "" : ", or it has since been removed";
  return { reason: "noWork", message: `${name} ran ${when}, but made no such ${datasetType}${hint}.` };
}

class AbsenceInquiry {
  constructor(
    private readonly butler: Butler,
    private readonly collections: readonly string[],
    private readonly runs: readonly Omit<Maker, "task">[],
  ) {}

  /** `dataId` has all its implied values, and may have only some of the dataset type's dimensions. */
  async explain(datasetType: string, dataId: DataId): Promise<Absence> {
    const makers = this.runs.flatMap(({ run, provenance }) => {
      const task = provenance.tasks.find(({ outputs }) => outputs.some((port) => port.datasetType === datasetType));
      return task ? [{ run, provenance, task }] : [];
    });
    if (makers.length === 0) {
      return { reason: "noInput", message: "it has not been ingested, and no pipeline that has run here makes it." };
    }
    let excluded: Absence | undefined;
    for (const maker of makers) {
      const recorded = await this.#recordedIn(maker, datasetType, dataId);
      if (recorded) return recorded;
      if (!(await this.#isExcluded(maker, dataId))) return this.#fromInputs(maker, dataId);
      const message = `it was excluded from ${maker.run} by its where: ${maker.provenance.where?.replaceAll("\n", "")}`;
      excluded ??= { reason: "excluded", message };
    }
    return excluded ?? this.#fromInputs(makers[0], dataId);
  }

  async #recordedIn(
    { run, provenance, task }: Maker,
    datasetType: string,
    dataId: DataId,
  ): Promise<Absence | undefined> {
    const { label } = task;
    const dimensions = provenance.labels.find((stored) => stored.label === label)?.dimensions ?? [];
    const shared = this.butler.universe.group(dimensions).names.filter((name) => name in dataId);
    const records = await this.butler.provenance.queryQuanta({ runs: [run], label });
    const matching = records.filter((record) => compareDataIds(shared, record.dataId, dataId) === 0);
    const record = matching.find(({ status }) => status !== "succeeded") ?? matching[0];
    if (!record) return undefined;
    const port = task.outputs.find((output) => output.datasetType === datasetType);
    if (
      record.status === "succeeded" &&
      !port?.multiple &&
      detailsOf(record).outputs.some(({ output }) => output === port?.name)
    ) {
      return { reason: "removed", message: `${label} made it in ${run}, and it has since been removed.` };
    }
    return fromRecord(record, datasetType, pickValues(dimensions, record.dataId));
  }

  async #isExcluded({ provenance: { where, bind } }: Maker, dataId: DataId): Promise<boolean> {
    if (where === undefined) return false;
    return (await this.butler.queryDataIds(Object.keys(dataId), { where, bind, dataId, limit: 1 })).length === 0;
  }

  async #fromInputs({ run, provenance, task }: Maker, dataId: DataId): Promise<Absence> {
    const { butler, collections } = this;
    const deciding = decidingInputs(task.inputs);
    const missing = [];
    for (const port of deciding) {
      const isKnown = await butler.findDatasetType(port.datasetType);
      const found = isKnown ? await butler.queryDatasets(port.datasetType, { collections, dataId, limit: 1 }) : [];
      if (found.length === 0) missing.push(port);
    }
    const [first] = missing;
    if (first && (!first.optional || missing.length === deciding.length)) {
      const { names, required: identifying } = butler.universe.group(first.dimensions);
      const cause = await this.explain(first.datasetType, pickValues(names, dataId));
      const what = `${first.datasetType} for ${formatDataId(pickValues(identifying, dataId))}`;
      return { reason: "noInput", message: `${task.label} had no input: there is no ${what}, as ${cause.message}` };
    }
    const state = provenance.status === "running" ? `${run} is running, or was killed` : `${run} did not have them`;
    const message = `its inputs are there, but ${task.label} has not run on them: ${state}. Run ${provenance.pipeline}.`;
    return { reason: "notRun", message };
  }
}

export async function explainAbsence(
  butler: Butler,
  datasetType: string,
  dataId: DataId,
  collections: readonly string[],
): Promise<Absence> {
  const runs = await new RunArchive(butler).runsOf(collections);
  return new AbsenceInquiry(butler, collections, runs).explain(datasetType, dataId);
}
