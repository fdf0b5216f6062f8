import type { PsfProfile } from "@skyloom/survey";
import { combine, determinantRadius, type Ellipse, invert } from "../pixels/ellipse.ts";

/**
 * An elliptical Moffat (1969) profile, (1 + wing q / 2)^(-1 / wing), where q is the squared distance in units of
 * `core`. The wing is one over Moffat's beta, so it passes smoothly to a Gaussian at zero.
 */
export interface Moffat {
  readonly core: Ellipse;
  readonly wing: number;
}

/** The wing of seeing through a turbulent atmosphere and a real telescope: a beta of about three. */
export const TYPICAL_WING = 0.3;

/** Gauss-Legendre points and weights across a pixel. */
const QUADRATURES = [
  { offsets: [0], weights: [1] },
  { offsets: [-0.28867513, 0.28867513], weights: [0.5, 0.5] },
  { offsets: [-0.38729833, 0, 0.38729833], weights: [5 / 18, 8 / 18, 5 / 18] },
];

/** How many points along each axis integrate a pixel well enough, for stars with this Gaussian sigma. */
export function quadratureFor(sigmaPx: number): number {
  return sigmaPx < 0.9 ? 3 : sigmaPx < 2 ? 2 : 1;
}

/** A Moffat with the given wing that shows about the same adaptive moments as a Gaussian. */
export function moffatLike(gaussian: Ellipse, wing: number): Moffat {
  return { core: combine(gaussian, 1 - 1.05 * wing), wing };
}

/**
 * Writes a pixel's value, for a unit peak, and its derivatives by the inverse core's xx, yy and xy, and by the
 * wing.
 */
export function integratePixel(
  inverse: Ellipse,
  wing: number,
  dx: number,
  dy: number,
  points: number,
  out: Float64Array,
): void {
  // In the wings the profile is nearly flat across a pixel.
  const isFar = inverse.xx * dx * dx + 2 * inverse.xy * dx * dy + inverse.yy * dy * dy > 36;
  const { offsets, weights } = QUADRATURES[isFar ? 0 : points - 1];
  let value = 0;
  let byXx = 0;
  let byYy = 0;
  let byXy = 0;
  let byWing = 0;
  for (let j = 0; j < offsets.length; j++) {
    for (let i = 0; i < offsets.length; i++) {
      const u = dx + offsets[i];
      const v = dy + offsets[j];
      const halfSquare = (inverse.xx * u * u + 2 * inverse.xy * u * v + inverse.yy * v * v) / 2;
      const base = 1 + wing * halfSquare;
      const exponent = Math.log(base) / wing;
      const part = weights[i] * weights[j] * Math.exp(-exponent);
      const slope = -part / base;
      value += part;
      byXx += (slope * u * u) / 2;
      byYy += (slope * v * v) / 2;
      byXy += slope * u * v;
      byWing += (part * exponent + slope * halfSquare) / wing;
    }
  }
  out[0] = value;
  out[1] = byXx;
  out[2] = byYy;
  out[3] = byXy;
  out[4] = byWing;
}

/** The profile, integrated over pixels, with a total flux of one. */
export function moffatProfile({ core, wing }: Moffat, points: number): PsfProfile {
  const inverse = invert(core);
  const scale = (1 - wing) / (2 * Math.PI * determinantRadius(core) ** 2);
  const out = new Float64Array(5);
  return (dx, dy) => {
    integratePixel(inverse, wing, dx, dy, points, out);
    return scale * out[0];
  };
}
