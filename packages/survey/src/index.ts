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
