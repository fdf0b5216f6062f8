import type { DataId } from "@skyloom/butler";
import {
  type Exposure,
  exposureStorage,
  instrumentOf,
  type RawFiles,
  type RawFrame,
  type RawNotes,
  rawFileStorage,
  readRawFrame,
} from "@skyloom/survey";
import type { Records } from "@skyloom/task";

const RAW_DIMENSIONS = ["instrument", "exposure", "detector"] as const;
export const MASTER_DIMENSIONS = ["instrument", "detector", "day_obs"] as const;
export const FLAT_DIMENSIONS = [...MASTER_DIMENSIONS, "physical_filter"] as const;

const companion = { dimensions: RAW_DIMENSIONS, optional: true } as const;
const master = {
  storageClass: exposureStorage,
  dimensions: MASTER_DIMENSIONS,
  prerequisite: true,
  optional: true,
} as const;

/** The inputs of a task that runs ISR on a science frame. */
export const ISR_INPUTS = {
  raw: {
    doc: "The frame.",
    datasetType: "raw",
    storageClass: rawFileStorage,
    dimensions: RAW_DIMENSIONS,
    where: "exposure.observation_type = 'science'",
  },
  rawMask: {
    ...companion,
    doc: "A mask that came with the frame.",
    datasetType: "rawMask",
    storageClass: rawFileStorage,
  },
  rawUncertainty: {
    ...companion,
    doc: "Weights, variances or errors that came with the frame.",
    datasetType: "rawUncertainty",
    storageClass: rawFileStorage,
  },
  rawNotes: {
    ...companion,
    doc: "The frame's row of an observing log.",
    datasetType: "rawNotes",
    storageClass: "Json",
  },
  bias: { ...master, doc: "The master bias nearest in time.", datasetType: "bias", when: "isr.doBias" },
  dark: { ...master, doc: "The master dark nearest in time.", datasetType: "dark", when: "isr.doDark" },
  flat: {
    ...master,
    doc: "The master flat nearest in time.",
    datasetType: "flat",
    dimensions: FLAT_DIMENSIONS,
    when: "isr.doFlat",
  },
} as const;

export interface QuantumFacts {
  readonly dataId: DataId;
  readonly records: Records;
  readonly instrument: Readonly<Record<string, unknown>>;
}

/** Reads a quantum's detector from its raw file. The registry has the last word on the filter and the frame's type. */
export function readQuantumFrame(
  files: Omit<RawFiles, "rawNotes"> & { readonly rawNotes?: unknown },
  { dataId, records, instrument }: QuantumFacts,
): RawFrame {
  const rules = instrumentOf(instrument, `instruments/${dataId.instrument}.yaml`);
  const frame = readRawFrame(
    { ...files, rawNotes: files.rawNotes as RawNotes | undefined },
    rules,
    Number(dataId.detector),
  );
  const id = dataId.visit ?? dataId.exposure;
  const visitInfo: Exposure["visitInfo"] = {
    ...frame.info.visitInfo,
    id: id === undefined ? undefined : Number(id),
    observationType: String(records.exposure?.observation_type ?? "science"),
  };
  const names = { band: dataId.band?.toString(), physicalFilter: dataId.physical_filter?.toString() };
  return { ...frame, info: { ...frame.info, ...names, visitInfo } };
}
