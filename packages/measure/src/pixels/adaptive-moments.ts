import { axisVariances, combine, determinant, type Ellipse, invert, isPositiveDefinite, widenTo } from "./ellipse.ts";
import { type Planes, type Point, rowStart, windowAround } from "./planes.ts";
import { centralMoments, weightedSums } from "./weighted-sums.ts";

const MAX_ITERATIONS = 40;
const TOLERANCE = 1e-3;
/** A narrower weight would see too few pixels, and collapse on to the brightest. */
const MIN_WEIGHT_VARIANCE = 0.8;
const MAX_SIGMA_PX = 100;

/** The elliptical Gaussian that best fits a source. */
interface AdaptiveMoments extends Ellipse, Point {
  readonly flux: number;
}

/**
 * Second moments under a Gaussian weight that is adapted until it matches them (Bernstein and Jarvis 2002). The
 * weight stays centred on `centre`. Gives `undefined` if they do not settle on a Gaussian.
 */
export function adaptiveMoments(planes: Planes, centre: Point, guess: Ellipse): AdaptiveMoments | undefined {
  let weight = widenTo(guess, MIN_WEIGHT_VARIANCE);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const sums = weightedSums(planes, centre.x, centre.y, weight);
    const seen = centralMoments(sums);
    if (!(sums.sum > 0 && isPositiveDefinite(seen))) return undefined;
    const shape = removeWeight(seen, weight);
    // Where the estimate is far off, or noise has it swinging, the plain step of doubling the moments is the safe one.
    const isNear = shape !== undefined && iteration < MAX_ITERATIONS / 4 && changeBetween(weight, shape) < 1;
    const next = widenTo(isNear ? shape : combine(seen, 2), MIN_WEIGHT_VARIANCE);
    if (shape && changeBetween(weight, widenTo(shape, MIN_WEIGHT_VARIANCE)) < TOLERANCE) {
      const flux = sums.sum * Math.sqrt(determinant(shape) / determinant(seen));
      const x = centre.x + (2 * sums.x) / sums.sum;
      const y = centre.y + (2 * sums.y) / sums.sum;
      return { xx: shape.xx, yy: shape.yy, xy: shape.xy, x, y, flux };
    }
    if (axisVariances(next).major > MAX_SIGMA_PX ** 2) return undefined;
    weight = next;
  }
  return undefined;
}

/** The Gaussian that shows the moments `seen` under a weight, if there is one. */
function removeWeight(seen: Ellipse, weight: Ellipse): Ellipse | undefined {
  const inverse = combine(invert(seen), 1, invert(weight), -1);
  return isPositiveDefinite(inverse) ? invert(inverse) : undefined;
}

function changeBetween(a: Ellipse, b: Ellipse): number {
  return (Math.abs(a.xx - b.xx) + Math.abs(a.yy - b.yy) + 2 * Math.abs(a.xy - b.xy)) / (a.xx + a.yy);
}

interface MomentErrors {
  readonly xxErr: number;
  readonly yyErr: number;
  readonly xyErr: number;
  /** Includes the noise in the shape, which makes it half as large again as that of a flux with a fixed shape. */
  readonly fluxErr: number;
}

/** The pixels' variance, carried to first order through the adaptation. */
export function momentErrors(planes: Planes, centre: Point, shape: Ellipse, flux: number): MomentErrors {
  const weight = widenTo(shape, MIN_WEIGHT_VARIANCE);
  const inverse = invert(weight);
  const reachX = 3.5 * Math.sqrt(weight.xx);
  const reachY = 3.5 * Math.sqrt(weight.yy);
  const { left, right, top, bottom } = windowAround(planes, centre.x, centre.y, reachX, reachY);
  const stepRatio = Math.exp(-2 * inverse.xx);
  const variances = { xx: 0, yy: 0, xy: 0, flux: 0 };
  for (let y = top; y <= bottom; y++) {
    const dy = y - centre.y;
    const start = rowStart(planes, y);
    let dx = left - centre.x;
    let squaredWeight = Math.exp(-(inverse.xx * dx * dx + 2 * inverse.xy * dx * dy + inverse.yy * dy * dy));
    let ratio = Math.exp(-inverse.xx * (2 * dx + 1) - 2 * inverse.xy * dy);
    for (let x = left; x <= right; x++, dx++) {
      const noise = squaredWeight * planes.variance[start + x];
      variances.xx += noise * (dx * dx - weight.xx / 2) ** 2;
      variances.yy += noise * (dy * dy - weight.yy / 2) ** 2;
      variances.xy += noise * (dx * dy - weight.xy / 2) ** 2;
      variances.flux += noise * (inverse.xx * dx * dx + 2 * inverse.xy * dx * dy + inverse.yy * dy * dy) ** 2;
      squaredWeight *= ratio;
      ratio *= stepRatio;
    }
  }
  return {
    xxErr: (8 / flux) * Math.sqrt(variances.xx),
    yyErr: (8 / flux) * Math.sqrt(variances.yy),
    xyErr: (8 / flux) * Math.sqrt(variances.xy),
    fluxErr: 2 * Math.sqrt(variances.flux),
  };
}

/** The flux of a Gaussian of fixed shape, fitted to the pixels. */
export function gaussianFlux(planes: Planes, { x, y }: Point, shape: Ellipse): { flux: number; fluxErr: number } {
  const weight = widenTo(shape, MIN_WEIGHT_VARIANCE);
  const scale = Math.sqrt(determinant(combine(shape, 1, weight, 1)) / determinant(weight));
  const noise = weightedSums(planes, x, y, combine(weight, 0.5), planes.variance).sum;
  return { flux: scale * weightedSums(planes, x, y, weight).sum, fluxErr: scale * Math.sqrt(noise) };
}
