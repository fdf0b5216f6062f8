export { Background, type BackgroundJson } from "./background/background.ts";
export { type Box, boxCenter, boxContains, copyRegion, growBox, intersectBoxes } from "./exposure/box.ts";
export { Exposure, type ExposureInfo, type ExposureParts } from "./exposure/exposure.ts";
export { MASK_PLANE_NAMES, MaskPlane, type MaskPlaneName, maskBits } from "./exposure/mask-planes.ts";
export type { Observatory, VisitInfo } from "./exposure/visit-info.ts";
export { ChebyshevField } from "./photo-calib/chebyshev-field.ts";
export {
  MAG_PER_RELATIVE_FLUX,
  magnitudeError,
  magnitudeToNanojansky,
  NANOJANSKY_AB_MAG,
  nanojanskyToMagnitude,
} from "./photo-calib/magnitudes.ts";
export { type Measurement, PhotoCalib, type PhotoCalibJson, type PixelPosition } from "./photo-calib/photo-calib.ts";
export { CoaddPsf, type CoaddPsfInput } from "./psf/coadd-psf.ts";
export type { PsfLayout, PsfSample } from "./psf/fit-planes.ts";
export { Psf, type PsfImage, type PsfJson } from "./psf/psf.ts";
export { psfFromJson } from "./psf/psf-from-json.ts";
export { gridSide, interpolateSamples, oversamplingFor, type PsfProfile, tabulate } from "./psf/sample-grid.ts";
export { spatialNodes, spatialTerms } from "./psf/spatial-basis.ts";
export { TabulatedPsf } from "./psf/tabulated-psf.ts";
export {
  type LoadedReferences,
  ReferenceLoader,
  type ReferenceLoaderConfig,
  type ReferenceQuery,
} from "./refcat/reference-loader.ts";
