import { FWHM_PER_SIGMA } from "@skyloom/survey";
import { axisVariances, circle, combine, type Ellipse, invert } from "./ellipse.ts";
import type { Planes, Point } from "./planes.ts";
import { centralMoments, weightedSums } from "./weighted-sums.ts";

const MAX_ITERATIONS = 12;
/** Newton's method squares the error, so a last step this small, in sigmas, leaves next to none. */
const LAST_STEP = 0.01;
/** A star has half the curvature of a single bright pixel. With under this part, a wider window does better. */
const MIN_CURVATURE = 0.15;
const WINDOW_SCALES = [1, 2, 4];

export interface Centroid extends Point {
  /** The width of the window that found it. */
  readonly sigma: number;
  /** Takes the weighted first moments to a shift in position. */
  readonly response: Ellipse;
}

/** The window that suits stars of a given width. Under a pixel, it would pull centroids toward pixel centres. */
export function centroidWindow(fwhmPx: number): number {
  return Math.max(1, fwhmPx / FWHM_PER_SIGMA);
}

/**
 * The maximum of the image smoothed by a Gaussian, found from `start` by Newton's method. The window widens for
 * broad or flat-topped sources. Gives `undefined` if there is no maximum within `maxShift` windows of the start.
 */
export function findCentroid(planes: Planes, start: Point, sigma: number, maxShift: number): Centroid | undefined {
  let broad: Centroid | undefined;
  for (const scale of WINDOW_SCALES) {
    const found = climb(planes, start, scale * sigma, maxShift * sigma * Math.sqrt(scale));
    if (found && found.curvature >= MIN_CURVATURE) return found;
    broad = found ?? broad;
  }
  return broad;
}

function climb(
  planes: Planes,
  start: Point,
  sigma: number,
  maxShiftPx: number,
): (Centroid & { curvature: number }) | undefined {
  const window = circle(sigma);
  let { x, y } = start;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const sums = weightedSums(planes, x, y, window);
    if (!(sums.sum > 0)) return undefined;
    // The Hessian of the logarithm, which makes one step exact for a Gaussian.
    const hessian = combine(circle(1), 1, centralMoments(sums), -1 / sigma ** 2);
    const curvature = axisVariances(hessian).minor;
    const response = combine(curvature > 0 ? invert(hessian) : circle(Math.SQRT2), 1 / sums.sum);
    const dx = response.xx * sums.x + response.xy * sums.y;
    const dy = response.xy * sums.x + response.yy * sums.y;
    const step = Math.sqrt(dx * dx + dy * dy) / sigma;
    const damping = Math.min(1, 0.7 / step);
    x += damping * dx;
    y += damping * dy;
    if (!((x - start.x) ** 2 + (y - start.y) ** 2 <= maxShiftPx ** 2)) return undefined;
    if (step < LAST_STEP) return curvature > 0 ? { x, y, sigma, response, curvature } : undefined;
  }
  return undefined;
}

/** The uncertainty of a centroid, from the variance of the pixels under its window. */
export function centroidErrors(planes: Planes, { x, y, sigma, response }: Centroid): { xErr: number; yErr: number } {
  const noise = weightedSums(planes, x, y, circle(sigma / Math.SQRT2), planes.variance);
  const along = (a: number, b: number): number => Math.sqrt(a * a * noise.xx + 2 * a * b * noise.xy + b * b * noise.yy);
  return { xErr: along(response.xx, response.xy), yErr: along(response.xy, response.yy) };
}
