export { Background } from "./background/background.ts";
export { type Box, boxCenter, boxContains, copyRegion, growBox, intersectBoxes } from "./exposure/box.ts";
export { Exposure } from "./exposure/exposure.ts";
export type { ExposureSummary } from "./exposure/exposure-json.ts";
export { type ExposureStorage, exposureStorage } from "./exposure/exposure-storage.ts";
export { MaskPlane, type MaskPlaneName, maskBits } from "./exposure/mask-planes.ts";
export type { VisitInfo } from "./exposure/visit-info.ts";
export { type IngestedFrame, type IngestFramesOptions, ingestFrames } from "./ingest/ingest-frames.ts";
export { type IngestRefcatOptions, ingestRefcat } from "./ingest/ingest-refcat.ts";
export { PIXEL_INSTRUMENT_KEYS } from "./instrument/instrument.ts";
export { instrumentOf } from "./instrument/parse-instrument.ts";
export { parseSection } from "./instrument/section.ts";
export { ChebyshevField } from "./photo-calib/chebyshev-field.ts";
export {
  MAG_PER_RELATIVE_FLUX,
  magnitudeError,
  magnitudeToNanojansky,
  nanojanskyToMagnitude,
} from "./photo-calib/magnitudes.ts";
export { type Measurement, PhotoCalib } from "./photo-calib/photo-calib.ts";
export { photoCalibStorage } from "./photo-calib/photo-calib-storage.ts";
export { CoaddPsf, type CoaddPsfInput } from "./psf/coadd-psf.ts";
export type { PsfLayout } from "./psf/fit-planes.ts";
export { FWHM_PER_SIGMA } from "./psf/half-maximum.ts";
export { Psf } from "./psf/psf.ts";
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
export { applyColorTerm, type ColorTerm, colorTermFluxFields, colorTermsField } from "./refcat/color-terms.ts";
export {
  type ReferenceCatalogInput,
  referenceCatalogInput,
  referenceCatalogStorage,
  referenceLoaderFields,
} from "./refcat/reference-connection.ts";
export { type LoadedReferences, ReferenceLoader, type ReferenceQuery } from "./refcat/reference-loader.ts";
export { SHARD_DEPTH, SHARD_DIMENSION } from "./refcat/reference-schema.ts";
export type * from "./storage-types.ts";
