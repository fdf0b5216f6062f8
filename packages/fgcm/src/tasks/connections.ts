import { exposureStorage, type PhotoCalib } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { type FgcmInputs, fgcmInputsStorage } from "../ingest/fgcm-inputs.ts";

declare module "@skyloom/butler" {
  interface StorageClassTypes {
    FgcmInputs: FgcmInputs;
  }

  interface DatasetTypes {
    fgcmStandardStars: Table;
    fgcmZeropoints: Table;
    fgcmPhotoCalib: PhotoCalib;
    fgcmAtmospheres: Table;
    fgcmStandardPassbands: Table;
  }
}

export const INSTRUMENT: readonly string[] = ["instrument"];
export const INSTRUMENT_AND_CYCLE: readonly string[] = ["instrument", "cycle"];
export const FRAME: readonly string[] = ["visit", "detector"];

export function tableConnection(datasetType: string, doc: string, dimensions = INSTRUMENT) {
  return { datasetType, storageClass: "Table", dimensions, doc } as const;
}

/** The two ways in. */
export const surveyInputs = () =>
  ({
    ingested: {
      datasetType: "fgcmInputs",
      storageClass: fgcmInputsStorage,
      optional: true,
      deferred: true,
      doc: "The files of standalone fgcm, from `skyloom ingest fgcm`.",
    },
    calexp: {
      datasetType: "calexp",
      storageClass: exposureStorage,
      dimensions: FRAME,
      multiple: true,
      optional: true,
      deferred: true,
      skipFailed: true,
      doc: "The calibrated frames. No pixels are read.",
    },
  }) as const;

export const lookUpTableConnection = () =>
  ({
    datasetType: "fgcmLookupTable",
    storageClass: "Json",
    dimensions: INSTRUMENT,
    doc: "The integrals of throughput and atmosphere.",
  }) as const;

export const starConnections = () =>
  ({
    visits: tableConnection("fgcmVisitCatalog", "The time, pointing and conditions of each visit."),
    frames: tableConnection("fgcmFrameCatalog", "The place and size of each detector in each visit."),
    observations: tableConnection("fgcmStarObservations", "Every observation of a possible calibration star."),
    starIds: tableConnection("fgcmStarIds", "The stars, with their positions and numbers of observations."),
    starIndices: tableConnection("fgcmStarIndices", "The rows of each star's observations."),
    referenceStars: {
      ...tableConnection("fgcmReferenceStars", "The references of those stars that have one."),
      optional: true,
    },
  }) as const;

/** What both fitCycle and outputProducts read. */
export const fitInputs = () =>
  ({
    lookUpTable: lookUpTableConnection(),
    ...starConnections(),
    observations: { ...starConnections().observations, deferred: true },
  }) as const;

export const stateConnections = () =>
  ({
    parameters: {
      datasetType: "fgcmFitParameters",
      storageClass: "Json",
      dimensions: INSTRUMENT_AND_CYCLE,
      doc: "The fitted terms, the noise and the photometric visits.",
    },
    stars: tableConnection("fgcmCycleStars", "The stars' mean magnitudes, SED slopes and flags.", INSTRUMENT_AND_CYCLE),
  }) as const;
