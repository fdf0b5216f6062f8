import { precess } from "../sphere/precession.ts";
import { RAD_PER_DEG, type SkyPoint, wrapDeg } from "../sphere/vector.ts";
import { MJD_OF_J2000, mjdToJulianYear } from "./mjd.ts";

export interface Site {
  readonly latitudeDeg: number;
  /** Positive to the east. */
  readonly longitudeDeg: number;
}

/** Local mean sidereal time (IAU 1982). UTC stands in for UT1, which costs at most 0.004 degrees. */
function siderealTimeDeg(mjdUtc: number, longitudeDeg: number): number {
  const days = mjdUtc - MJD_OF_J2000;
  const centuries = days / 36_525;
  return wrapDeg(280.46061837 + 360.98564736629 * days + 0.000387933 * centuries ** 2 + longitudeDeg);
}

/** The hour angle of a J2000 position, in [-180, 180) and positive to the west. */
export function hourAngleDeg(point: SkyPoint, mjdUtc: number, longitudeDeg: number): number {
  const { ra } = precess(point, 2000, mjdToJulianYear(mjdUtc));
  return wrapDeg(siderealTimeDeg(mjdUtc, longitudeDeg) - ra + 180) - 180;
}

/** The cosine of the zenith angle, without refraction. */
export function cosZenith(hourAngle: number, decDeg: number, latitudeDeg: number): number {
  const dec = decDeg * RAD_PER_DEG;
  const latitude = latitudeDeg * RAD_PER_DEG;
  return Math.sin(dec) * Math.sin(latitude) + Math.cos(dec) * Math.cos(latitude) * Math.cos(hourAngle * RAD_PER_DEG);
}

/** Airmass from the cosine of the true zenith angle (Young 1994). NaN below the horizon. */
function airmassOfCosZenith(cos: number): number {
  if (cos < 0) return Number.NaN;
  const numerator = (1.002432 * cos + 0.148386) * cos + 0.0096467;
  return numerator / (((cos + 0.149864) * cos + 0.0102963) * cos + 0.000303978);
}

/** The airmass toward a J2000 position. NaN below the horizon. */
export function airmassAt(point: SkyPoint, mjdUtc: number, site: Site): number {
  const { dec } = precess(point, 2000, mjdToJulianYear(mjdUtc));
  return airmassOfCosZenith(cosZenith(hourAngleDeg(point, mjdUtc, site.longitudeDeg), dec, site.latitudeDeg));
}
