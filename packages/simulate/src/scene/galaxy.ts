import { type Canvas, determinantOf, type Ellipse, inverseOf, pixelsAround } from "./canvas.ts";
import { coreEllipse, type Moffat } from "./moffat.ts";

const HALF_LIGHT_SCALE_LENGTHS = 1.67835;
const PIXEL_VARIANCE = 1 / 12;
const GAUSSIAN_REACH_SIGMAS = 4.5;

interface Node {
  readonly value: number;
  readonly weight: number;
}

/** Five points, evenly spaced in the logarithm, that stand for a Gamma(shape) distribution. */
function gammaNodes(shape: number): Node[] {
  const step = 1.1 / Math.sqrt(shape);
  const values = [-3, -2, -1, 0, 1].map((index) => shape * Math.exp(step * (index + 0.2)));
  const densities = values.map((value) => value ** shape * Math.exp(-value));
  const total = densities.reduce((sum, density) => sum + density);
  return values.map((value, index) => ({ value, weight: densities[index] / total }));
}

function drawGaussian(canvas: Canvas, covariance: Ellipse, x: number, y: number, instFlux: number): void {
  const { xx, yy, xy } = inverseOf(covariance);
  const peak = instFlux / (2 * Math.PI * Math.sqrt(determinantOf(covariance)));
  const radius = GAUSSIAN_REACH_SIGMAS * Math.sqrt(Math.max(covariance.xx, covariance.yy));
  const { minX, maxX, minY, maxY } = pixelsAround(canvas, x, y, radius);
  for (let row = minY; row <= maxY; row++) {
    const dy = row - y;
    for (let column = minX; column <= maxX; column++) {
      const dx = column - x;
      const squared = xx * dx * dx + yy * dy * dy + 2 * xy * dx * dy;
      if (squared > GAUSSIAN_REACH_SIGMAS ** 2) continue;
      canvas.image[row * canvas.width + column] += peak * Math.exp(-squared / 2);
    }
  }
}

/**
 * Adds an exponential disc whose half-light ellipse is `halfLight`, seen through `psf`. Both profiles are mixtures of
 * Gaussians whose variances follow a gamma law, so the convolution is a sum over pairs of Gaussians.
 */
export function drawGalaxy(
  canvas: Canvas,
  psf: Moffat,
  halfLight: Ellipse,
  x: number,
  y: number,
  instFlux: number,
): void {
  const core = coreEllipse(psf);
  const seeingNodes = gammaNodes(psf.beta - 1);
  for (const disc of gammaNodes(1.5)) {
    const discScale = (2 * disc.value) / HALF_LIGHT_SCALE_LENGTHS ** 2;
    for (const seeing of seeingNodes) {
      const coreScale = 1 / (2 * seeing.value);
      const covariance = {
        xx: discScale * halfLight.xx + coreScale * core.xx + PIXEL_VARIANCE,
        yy: discScale * halfLight.yy + coreScale * core.yy + PIXEL_VARIANCE,
        xy: discScale * halfLight.xy + coreScale * core.xy,
      };
      drawGaussian(canvas, covariance, x, y, instFlux * disc.weight * seeing.weight);
    }
  }
}
