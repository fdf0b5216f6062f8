/** Second moments, or any other symmetric 2 x 2 matrix. */
export interface Ellipse {
  readonly xx: number;
  readonly yy: number;
  readonly xy: number;
}

/** An ellipse as three numbers that can take any value: the log of its determinant radius, and its conformal shear. */
export type LogEllipse = readonly [logRadius: number, eta1: number, eta2: number];

export function circle(sigma: number): Ellipse {
  return { xx: sigma * sigma, yy: sigma * sigma, xy: 0 };
}

export function determinant({ xx, yy, xy }: Ellipse): number {
  return xx * yy - xy * xy;
}

/** The geometric mean of the two axes' sigmas. */
export function determinantRadius(ellipse: Ellipse): number {
  return Math.sqrt(Math.sqrt(determinant(ellipse)));
}

export function isPositiveDefinite(ellipse: Ellipse): boolean {
  return ellipse.xx > 0 && determinant(ellipse) > 0;
}

export function invert(ellipse: Ellipse): Ellipse {
  const scale = 1 / determinant(ellipse);
  return { xx: ellipse.yy * scale, yy: ellipse.xx * scale, xy: -ellipse.xy * scale };
}

/** The sum of `a` times `scaleA` and `b` times `scaleB`. */
export function combine(a: Ellipse, scaleA: number, b: Ellipse = a, scaleB = 0): Ellipse {
  return { xx: scaleA * a.xx + scaleB * b.xx, yy: scaleA * a.yy + scaleB * b.yy, xy: scaleA * a.xy + scaleB * b.xy };
}

/** The variances along the long and the short axis. */
export function axisVariances({ xx, yy, xy }: Ellipse): { major: number; minor: number } {
  const spread = Math.sqrt(((xx - yy) / 2) ** 2 + xy * xy);
  return { major: (xx + yy) / 2 + spread, minor: (xx + yy) / 2 - spread };
}

/** The same axes, each with a variance of at least `floor`. */
export function widenTo(ellipse: Ellipse, floor: number): Ellipse {
  const { major, minor } = axisVariances(ellipse);
  if (minor >= floor) return ellipse;
  if (major <= floor) return { xx: floor, yy: floor, xy: 0 };
  const scale = (major - floor) / (major - minor);
  return combine(ellipse, scale, circle(1), floor - scale * minor);
}

/** The moments after the linear map [a, b, c, d], which takes (x, y) to (a x + b y, c x + d y). */
export function transformEllipse({ xx, yy, xy }: Ellipse, [a, b, c, d]: readonly number[]): Ellipse {
  return {
    xx: a * a * xx + 2 * a * b * xy + b * b * yy,
    yy: c * c * xx + 2 * c * d * xy + d * d * yy,
    xy: a * c * xx + (a * d + b * c) * xy + b * d * yy,
  };
}

export function toLogEllipse(ellipse: Ellipse): LogEllipse {
  const { major, minor } = axisVariances(ellipse);
  const scale = major > minor ? Math.log(major / minor) / 2 / (major - minor) : 0;
  return [Math.log(major * minor) / 4, scale * (ellipse.xx - ellipse.yy), scale * 2 * ellipse.xy];
}

export function fromLogEllipse([logRadius, eta1, eta2]: ArrayLike<number> & Iterable<number>): Ellipse {
  const eta = Math.hypot(eta1, eta2);
  const variance = Math.exp(2 * logRadius);
  const stretch = variance * (eta > 0 ? Math.sinh(eta) / eta : 1);
  const mean = variance * Math.cosh(eta);
  return { xx: mean + stretch * eta1, yy: mean - stretch * eta1, xy: stretch * eta2 };
}
