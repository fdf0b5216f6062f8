/** A direction on the sky, in degrees. */
export interface SkyPoint {
  readonly ra: number;
  readonly dec: number;
}

/** Many directions, in degrees, as two columns of one length. */
export interface SkyPoints {
  readonly ra: ArrayLike<number>;
  readonly dec: ArrayLike<number>;
}

export type Vector3 = readonly [x: number, y: number, z: number];

export const RAD_PER_DEG: number = Math.PI / 180;
export const RAD_PER_ARCSEC: number = RAD_PER_DEG / 3600;
export const MAS_PER_DEG = 3.6e6;

export const dot = (a: Vector3, b: Vector3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const length = (a: Vector3): number => Math.sqrt(dot(a, a));

export const add = (a: Vector3, b: Vector3): Vector3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

export const subtract = (a: Vector3, b: Vector3): Vector3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

export const scale = (a: Vector3, factor: number): Vector3 => [a[0] * factor, a[1] * factor, a[2] * factor];

export const normalize = (a: Vector3): Vector3 => scale(a, 1 / length(a));

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The unit normal of the great circle from `a` to `b`. Taking the difference first keeps short edges precise. */
export const edgeNormal = (a: Vector3, b: Vector3): Vector3 => normalize(cross(a, subtract(b, a)));

/** The angle between two unit vectors, precise at every size. */
export const angleRad = (a: Vector3, b: Vector3): number => 2 * Math.atan2(length(subtract(a, b)), length(add(a, b)));

/** An angle in degrees, brought into [0, 360). */
export function wrapDeg(angleDeg: number): number {
  const remainder = angleDeg % 360;
  const wrapped = remainder < 0 ? remainder + 360 : remainder;
  return wrapped === 360 || wrapped === 0 ? 0 : wrapped;
}

export function toVector({ ra, dec }: SkyPoint): Vector3 {
  const cosDec = Math.cos(dec * RAD_PER_DEG);
  return [cosDec * Math.cos(ra * RAD_PER_DEG), cosDec * Math.sin(ra * RAD_PER_DEG), Math.sin(dec * RAD_PER_DEG)];
}

/** The direction of a vector of any length, with RA in [0, 360). */
export function toSkyPoint([x, y, z]: Vector3): SkyPoint {
  return { ra: wrapDeg(Math.atan2(y, x) / RAD_PER_DEG), dec: Math.atan2(z, Math.sqrt(x * x + y * y)) / RAD_PER_DEG };
}

export const separationArcsec = (a: SkyPoint, b: SkyPoint): number =>
  angleRad(toVector(a), toVector(b)) / RAD_PER_ARCSEC;

/** The mean direction, which is right across RA 0 and around a pole. */
export function meanSkyPoint(points: readonly SkyPoint[]): SkyPoint {
  return toSkyPoint(points.map(toVector).reduce(add));
}
