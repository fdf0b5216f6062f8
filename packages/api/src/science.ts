export { type Patch, SkyMap } from "@skyloom/coadd";
export { FgcmLoadReferenceCatalogTask, type IngestFgcmOptions, ingestFgcm, type ReferenceRequest } from "@skyloom/fgcm";
export {
  type Cut,
  type MeasuredSource,
  MeasurementPlugin,
  measurementPlugins,
  ScienceSourceSelectorTask,
  type Selection,
  SourceSelectorTask,
  sourceSelectors,
} from "@skyloom/measure";
export {
  type AstrometryResult,
  AstrometryTask,
  BadAstrometryFit,
  type FitRequest,
  IsrTask,
  type MatchRequest,
  type PhotoCalResult,
  PhotoCalTask,
  ProcessCcdTask,
  type StarPair,
  type WcsFit,
} from "@skyloom/single-frame";
export { Circle, ConvexPolygon, matchCatalogs, type SkyPoint, separationArcsec, Wcs } from "@skyloom/sky";
export {
  type Box,
  ChebyshevField,
  Exposure,
  type ExposureSummary,
  exposureStorage,
  type IngestFramesOptions,
  type IngestRefcatOptions,
  ingestFrames,
  ingestRefcat,
  MaskPlane,
  type Measurement,
  magnitudeToNanojansky,
  nanojanskyToMagnitude,
  PhotoCalib,
  type RawFile,
  type RawFrame,
  ReferenceLoader,
  referenceCatalogInput,
  type VisitInfo,
} from "@skyloom/survey";
