export { Background, type BackgroundJson } from "./background/background.ts";
export { type Box, boxCenter, boxContains, copyRegion, growBox, intersectBoxes } from "./exposure/box.ts";
export { Exposure, type ExposureInfo, type ExposureParts } from "./exposure/exposure.ts";
export type { ExposureSummary } from "./exposure/exposure-json.ts";
export { type ExposureComponents, type ExposureStorage, exposureStorage } from "./exposure/exposure-storage.ts";
export { MaskPlane, type MaskPlaneName, maskBits } from "./exposure/mask-planes.ts";
export type { Observatory, VisitInfo } from "./exposure/visit-info.ts";
export {
  type IngestedFrame,
  type IngestFramesOptions,
  type IngestFramesResult,
  ingestFrames,
} from "./ingest/ingest-frames.ts";
export { type IngestRefcatOptions, type IngestRefcatResult, ingestRefcat } from "./ingest/ingest-refcat.ts";
export { type Instrument, PIXEL_INSTRUMENT_KEYS } from "./instrument/instrument.ts";
export { instrumentOf } from "./instrument/parse-instrument.ts";
export { parseSection } from "./instrument/section.ts";
export { ChebyshevField } from "./photo-calib/chebyshev-field.ts";
export {
  MAG_PER_RELATIVE_FLUX,
  magnitudeError,
  magnitudeToNanojansky,
  nanojanskyToMagnitude,
} from "./photo-calib/magnitudes.ts";
export { type Measurement, PhotoCalib, type PhotoCalibJson, type PixelPosition } from "./photo-calib/photo-calib.ts";
export { photoCalibStorage } from "./photo-calib/photo-calib-storage.ts";
export { CoaddPsf, type CoaddPsfInput } from "./psf/coadd-psf.ts";
export type { PsfLayout, PsfSample } from "./psf/fit-planes.ts";
export { Psf, type PsfImage, type PsfJson } from "./psf/psf.ts";
export { psfFromJson } from "./psf/psf-from-json.ts";
export {
  gridSide,
  interpolateSamples,
  oversamplingFor,
  type PsfProfile,
  shiftSamples,
  tabulate,
} from "./psf/sample-grid.ts";
export { spatialNodes, spatialTerms, supportedOrder } from "./psf/spatial-basis.ts";
export { TabulatedPsf } from "./psf/tabulated-psf.ts";
export type { CalibrationStep } from "./raw/earlier-reduction.ts";
export { centralPart, measurePixelNoise, robustVariance, samplePixels } from "./raw/pixel-noise.ts";
export { RawFile, rawFileStorage } from "./raw/raw-file.ts";
export {
  type RawAmplifier,
  type RawFiles,
  type RawFrame,
  type RawNotes,
  type RawPixels,
  readRawFrame,
} from "./raw/raw-frame.ts";
export {
  applyColorTerm,
  type ColorTerm,
  colorTermFluxFields,
  colorTermsField,
  type Magnitudes,
} from "./refcat/color-terms.ts";
export {
  type ReferenceCatalogInput,
  referenceCatalogInput,
  referenceCatalogStorage,
  referenceLoaderFields,
} from "./refcat/reference-connection.ts";
export {
  type LoadedReferences,
  ReferenceLoader,
  type ReferenceLoaderConfig,
  type ReferenceQuery,
} from "./refcat/reference-loader.ts";
export { SHARD_DEPTH, SHARD_DIMENSION } from "./refcat/reference-schema.ts";
export type * from "./storage-types.ts";
