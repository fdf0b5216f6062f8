import { RAD_PER_ARCSEC, type SkyPoint, toSkyPoint, toVector, type Vector3 } from "./vector.ts";

function turnAboutZ([x, y, z]: Vector3, angleRad: number): Vector3 {
  const [cos, sin] = [Math.cos(angleRad), Math.sin(angleRad)];
  return [cos * x - sin * y, sin * x + cos * y, z];
}

function turnAboutY([x, y, z]: Vector3, angleRad: number): Vector3 {
  const [cos, sin] = [Math.cos(angleRad), Math.sin(angleRad)];
  return [cos * x - sin * z, y, sin * x + cos * z];
}

/** The IAU 1976 angles from J2000 to a Julian year (Lieske et al. 1977). */
function precessionAngles(year: number): { zeta: number; theta: number; z: number } {
  const t = (year - 2000) / 100;
  return {
    zeta: t * (2306.2181 + t * (0.30188 + t * 0.017998)) * RAD_PER_ARCSEC,
    theta: t * (2004.3109 - t * (0.42665 + t * 0.041833)) * RAD_PER_ARCSEC,
    z: t * (2306.2181 + t * (1.09468 + t * 0.018203)) * RAD_PER_ARCSEC,
  };
}

/** Mean coordinates for one equinox (a Julian year) as those for another. From FK4's B1950 it is good to 2 arcsec. */
export function precess(point: SkyPoint, fromYear: number, toYear: number): SkyPoint {
  const from = precessionAngles(fromYear);
  const to = precessionAngles(toYear);
  const j2000 = turnAboutZ(turnAboutY(turnAboutZ(toVector(point), -from.z), -from.theta), -from.zeta);
  return toSkyPoint(turnAboutZ(turnAboutY(turnAboutZ(j2000, to.zeta), to.theta), to.z));
}
