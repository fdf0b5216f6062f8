import type { Pair, SipTerm } from "./definition.ts";

/** A smooth map of the plane that is close to the identity. */
export type Distortion = (x: number, y: number) => Pair;

export const TPV_TERM_COUNT = 40;
const MAX_NEWTON_STEPS = 50;

export const sipOrder = (terms: readonly SipTerm[]): number => Math.max(0, ...terms.map(([p, q]) => p + q));

/** The polynomial as a function, evaluated by Horner's rule in both variables. */
function polynomial(terms: readonly SipTerm[]): (u: number, v: number) => number {
  const order = sipOrder(terms);
  const coefficients = new Float64Array((order + 1) ** 2);
  for (const [p, q, coefficient] of terms) coefficients[p * (order + 1) + q] += coefficient;
  return (u, v) => {
    let sum = 0;
    for (let p = order; p >= 0; p--) {
      let inner = 0;
      for (let q = order - p; q >= 0; q--) inner = inner * v + coefficients[p * (order + 1) + q];
      sum = sum * u + inner;
    }
    return sum;
  };
}

export function sipDistortion(a: readonly SipTerm[], b: readonly SipTerm[]): Distortion {
  const [shiftU, shiftV] = [polynomial(a), polynomial(b)];
  return (u, v) => [u + shiftU(u, v), v + shiftV(u, v)];
}

/** TPV numbers its terms by degree, from x^n to y^n, and ends each odd degree with r^n. */
function tpvPolynomial(pv: readonly number[]): (x: number, y: number) => number {
  const terms: SipTerm[] = [];
  const radial: number[] = [];
  for (let degree = 0, k = 0; k < pv.length; degree++) {
    for (let q = 0; q <= degree; q++) terms.push([degree - q, q, pv[k++] ?? 0]);
    if (degree % 2 === 1) radial.push(pv[k++] ?? 0);
  }
  const cartesian = polynomial(terms);
  if (radial.every((coefficient) => coefficient === 0)) return cartesian;
  return (x, y) => {
    const square = x * x + y * y;
    return (
      cartesian(x, y) + Math.sqrt(square) * radial.reduceRight((sum, coefficient) => sum * square + coefficient, 0)
    );
  };
}

export function tpvDistortion(pv1: readonly number[], pv2: readonly number[]): Distortion {
  const [xi, eta] = [tpvPolynomial(pv1), tpvPolynomial(pv2)];
  return (x, y) => [xi(x, y), eta(y, x)];
}

/**
 * The point that `distortion` takes to the target, by Newton's method, to 1e-8 of a pixel.
 * NaN where there is none, as happens far outside the frame, where a polynomial folds over.
 */
export function undistort(distortion: Distortion, targetX: number, targetY: number, pixelSize: number): Pair {
  const step = 0.01 * pixelSize;
  let x = targetX;
  let y = targetY;
  for (let i = 0; i < MAX_NEWTON_STEPS && Number.isFinite(x + y); i++) {
    const [atX, atY] = distortion(x, y);
    const [missX, missY] = [targetX - atX, targetY - atY];
    if (Math.abs(missX) + Math.abs(missY) < 1e-8 * pixelSize) return [x, y];
    const alongX = distortion(x + step, y);
    const alongY = distortion(x, y + step);
    const [xx, xy, yx, yy] = [alongX[0] - atX, alongY[0] - atX, alongX[1] - atY, alongY[1] - atY];
    const factor = step / (xx * yy - xy * yx);
    x += factor * (yy * missX - xy * missY);
    y += factor * (xx * missY - yx * missX);
  }
  return [Number.NaN, Number.NaN];
}
