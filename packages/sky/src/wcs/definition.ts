export type Pair = readonly [number, number];

/** Row by row: `[m11, m12, m21, m22]`. */
export type Matrix2 = readonly [number, number, number, number];

/** One term of a polynomial: `coefficient * u^uPower * v^vPower`. */
export type SipTerm = readonly [uPower: number, vPower: number, coefficient: number];

/** The numbers that define a `Wcs`, and its JSON form. The names are those of the FITS cards. */
export interface WcsDefinition {
  readonly projection: "TAN" | "SIN";
  /** RA and Dec of the reference point, in degrees. */
  readonly crval: Pair;
  /** The reference pixel, 0-based: one less than the CRPIX cards. */
  readonly crpix: Pair;
  /** Degrees for each pixel, east in the first row and north in the second. */
  readonly cd: Matrix2;
  /** 180 unless given, which puts north along the second row of `cd`. */
  readonly lonpole?: number;
  /** Polynomials added to the pixel offsets from `crpix` (Shupe et al. 2005). */
  readonly sip?: { readonly a: readonly SipTerm[]; readonly b: readonly SipTerm[] };
  /** The coefficients PV1_k and PV2_k of a TPV distortion, by k. */
  readonly tpv?: { readonly pv1: readonly number[]; readonly pv2: readonly number[] };
  /** PV2_1 and PV2_2 of a slant SIN projection. */
  readonly slant?: Pair;
  /** The year of the mean equinox, where the coordinates are not ICRS or J2000. */
  readonly equinox?: number;
}

export const determinant = (m: Matrix2): number => m[0] * m[3] - m[1] * m[2];

export function invert(m: Matrix2): Matrix2 {
  const det = determinant(m);
  return [m[3] / det, -m[1] / det, -m[2] / det, m[0] / det];
}

export const transform = (m: Matrix2, x: number, y: number): Pair => [m[0] * x + m[1] * y, m[2] * x + m[3] * y];
