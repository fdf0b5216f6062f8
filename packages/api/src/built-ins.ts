import type { StorageClass } from "@skyloom/butler";
import type { ModuleExports } from "@skyloom/task";

interface TaskPackage {
  /** Its folder under `packages/`. */
  readonly name: string;
  load(): Promise<ModuleExports>;
  /** The pipeline tasks and the subtask targets that it exports. */
  readonly tasks: readonly string[];
}

// Everything here is loaded on first use, so that a command pays only for what it needs.

export const TASK_PACKAGES: readonly TaskPackage[] = [
  {
    name: "measure",
    load: () => import("@skyloom/measure"),
    tasks: [
      "SubtractBackgroundTask",
      "SourceDetectionTask",
      "MeasurePsfTask",
      "SourceDeblendTask",
      "MeasurementTask",
      "ForcedMeasurementTask",
    ],
  },
  {
    name: "single-frame",
    load: () => import("@skyloom/single-frame"),
    tasks: [
      "AstrometryTask",
      "PatternMatcherTask",
      "FitTanSipWcsTask",
      "PhotoCalTask",
      "IsrTask",
      "BiasTask",
      "DarkTask",
      "FlatTask",
      "ProcessCcdTask",
      "PrecalibratedTask",
      "HeaderPsfTask",
    ],
  },
  {
    name: "fgcm",
    load: () => import("@skyloom/fgcm"),
    tasks: [
      "FgcmMakeLutTask",
      "FgcmBuildStarsTask",
      "FgcmLoadReferenceCatalogTask",
      "FgcmFitCycleTask",
      "FgcmOutputProductsTask",
    ],
  },
  {
    name: "coadd",
    load: () => import("@skyloom/coadd"),
    tasks: [
      "MakeSkyMapTask",
      "MakeWarpTask",
      "AssembleCoaddTask",
      "DetectCoaddSourcesTask",
      "MergeDetectionsTask",
      "MeasureMergedCoaddSourcesTask",
      "MergeMeasurementsTask",
      "ForcedPhotCoaddTask",
      "MakeObjectTableTask",
      "ForcedPhotCcdTask",
      "MakeForcedSourceTableTask",
    ],
  },
];

/** By name, such as `Exposure: async () => (await import("@skyloom/survey")).exposureStorage`. */
export const STORAGE_CLASSES: Readonly<Record<string, () => Promise<StorageClass>>> = {
  Exposure: async () => (await import("@skyloom/survey")).exposureStorage,
  FgcmInputs: async () => (await import("@skyloom/fgcm")).fgcmInputsStorage,
  PhotoCalib: async () => (await import("@skyloom/survey")).photoCalibStorage,
  RawFile: async () => (await import("@skyloom/survey")).rawFileStorage,
  ReferenceCatalog: async () => (await import("@skyloom/survey")).referenceCatalogStorage,
  SkyMap: async () => (await import("@skyloom/coadd")).skyMapStorage,
};
