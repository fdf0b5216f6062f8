import { type Canvas, determinantOf, type Ellipse, ellipseOf, inverseOf, pixelsAround } from "./canvas.ts";

/** An elliptical Moffat (1969) profile, before it is integrated over pixels. */
export interface Moffat {
  /** The geometric mean of the two axes' widths. */
  readonly fwhmPixels: number;
  readonly beta: number;
  /** Minor over major. */
  readonly axisRatio: number;
  readonly angleRad: number;
}

/** A star is drawn out to where this fraction of its flux is left, */
const FLUX_LEFT_OUT = 1e-4;
/** or further, to where it falls to this many counts in a pixel. */
const FAINTEST_COUNTS = 0.05;
/** Beyond this many core radii, the value at a pixel's centre stands for its mean. */
const INTEGRATED_CORE_RADII = 3.5;

/** Three-point Gauss-Legendre quadrature over one pixel. */
const NODES = [-Math.sqrt(0.15), 0, Math.sqrt(0.15)];
const NODE_WEIGHTS = [5 / 18, 8 / 18, 5 / 18];

const coreRadius = ({ fwhmPixels, beta }: Moffat): number => fwhmPixels / (2 * Math.sqrt(2 ** (1 / beta) - 1));

export function coreEllipse(psf: Moffat): Ellipse {
  const stretch = Math.sqrt(psf.axisRatio);
  return ellipseOf(coreRadius(psf) / stretch, coreRadius(psf) * stretch, psf.angleRad);
}

/** The fraction of a star's flux within a circle, taking the profile as round. */
export function encircledFraction(psf: Moffat, radiusPixels: number): number {
  return 1 - (1 + (radiusPixels / coreRadius(psf)) ** 2) ** (1 - psf.beta);
}

/** `base ** -beta`. The usual betas are multiples of a half, for which this is several times quicker. */
function falloff(base: number, beta: number): number {
  if (!Number.isInteger(2 * beta)) return base ** -beta;
  let power = Number.isInteger(beta) ? 1 : Math.sqrt(base);
  for (let factor = 1; factor <= beta; factor++) power *= base;
  return 1 / power;
}

/** In units of the core radius, given the inverse of the core's ellipse. */
const squaredRadius = ({ xx, yy, xy }: Ellipse, dx: number, dy: number): number =>
  xx * dx * dx + yy * dy * dy + 2 * xy * dx * dy;

function pixelMean(inverse: Ellipse, beta: number, dx: number, dy: number): number {
  let sum = 0;
  for (let j = 0; j < 3; j++) {
    for (let i = 0; i < 3; i++) {
      sum +=
        NODE_WEIGHTS[i] * NODE_WEIGHTS[j] * falloff(1 + squaredRadius(inverse, dx + NODES[i], dy + NODES[j]), beta);
    }
  }
  return sum;
}

/** Adds a star of total flux `instFlux`, integrated over each pixel. */
export function drawStar(canvas: Canvas, psf: Moffat, x: number, y: number, instFlux: number): void {
  const { beta } = psf;
  const ellipse = coreEllipse(psf);
  const inverse = inverseOf(ellipse);
  const peak = (instFlux * (beta - 1)) / (Math.PI * Math.sqrt(determinantOf(ellipse)));
  const reach = Math.max(FLUX_LEFT_OUT ** (1 / (1 - beta)), (peak / FAINTEST_COUNTS) ** (1 / beta));
  const { minX, maxX, minY, maxY } = pixelsAround(canvas, x, y, Math.sqrt(reach * Math.max(ellipse.xx, ellipse.yy)));
  for (let row = minY; row <= maxY; row++) {
    for (let column = minX; column <= maxX; column++) {
      const squared = squaredRadius(inverse, column - x, row - y);
      if (squared > reach) continue;
      const isInCore = squared < INTEGRATED_CORE_RADII ** 2;
      const value = isInCore ? pixelMean(inverse, beta, column - x, row - y) : falloff(1 + squared, beta);
      canvas.image[row * canvas.width + column] += peak * value;
    }
  }
}
