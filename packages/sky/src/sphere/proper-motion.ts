import { TangentPlane } from "./tangent-plane.ts";
import { MAS_PER_DEG, type SkyPoint } from "./vector.ts";

/**
 * Where a star is after `years` of straight motion through space with no radial velocity.
 * The RA motion includes the factor cos(dec), as Gaia's does. A star with an unknown (NaN) motion stays put.
 */
export function applyProperMotion(
  star: SkyPoint,
  pmRaMasPerYear: number,
  pmDecMasPerYear: number,
  years: number,
): SkyPoint {
  const eastDeg = (pmRaMasPerYear * years) / MAS_PER_DEG;
  const northDeg = (pmDecMasPerYear * years) / MAS_PER_DEG;
  return Number.isFinite(eastDeg + northDeg) ? new TangentPlane(star).deproject(eastDeg, northDeg) : star;
}
