export { matchCatalogs } from "./match/match-catalogs.ts";
export { SkyIndex } from "./match/sky-index.ts";
export { healpixCenter, healpixIndex } from "./pixelization/healpix.ts";
export { htmCover, htmDepth, htmIndex, htmTrixel } from "./pixelization/htm.ts";
export { Circle } from "./sphere/circle.ts";
export { ConvexPolygon } from "./sphere/convex-polygon.ts";
export { precess } from "./sphere/precession.ts";
export { applyProperMotion } from "./sphere/proper-motion.ts";
export { decodeRegion, type Region } from "./sphere/region.ts";
export { TangentPlane } from "./sphere/tangent-plane.ts";
export {
  dot,
  MAS_PER_DEG,
  meanSkyPoint,
  RAD_PER_ARCSEC,
  RAD_PER_DEG,
  type SkyPoint,
  type SkyPoints,
  separationArcsec,
  toSkyPoint,
  toVector,
  type Vector3,
} from "./sphere/vector.ts";
export { airmassAt, cosZenith, hourAngleDeg, type Site } from "./time/airmass.ts";
export { isoToTaiNs, taiNsToIso } from "./time/iso.ts";
export { JD_OF_MJD_ZERO, MJD_OF_1970, SECONDS_PER_DAY } from "./time/leap-seconds.ts";
export { julianYearToMjd, mjdToJulianYear, mjdToTaiNs, taiNsToMjd } from "./time/mjd.ts";
export type { TimeScale } from "./time/time-scale.ts";
export type { SipTerm, WcsDefinition } from "./wcs/definition.ts";
export { type HeaderCards, hasCelestialWcs } from "./wcs/read-header.ts";
export { type PixelPoint, type Pointing, Wcs } from "./wcs/wcs.ts";
