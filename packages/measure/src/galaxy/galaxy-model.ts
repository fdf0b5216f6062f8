import { LeastSquares } from "@skyloom/numeric";
import { adaptiveMoments } from "../pixels/adaptive-moments.ts";
import { circle, combine, determinant, type Ellipse } from "../pixels/ellipse.ts";
import type { Point } from "../pixels/planes.ts";
import { addStamp, planesOfStamp, type Stamp, stampAround } from "../pixels/stamp.ts";
import { type Gaussian, paintGaussians } from "./gaussian-painter.ts";

/**
 * A profile as Gaussians, after Hogg and Lang (2013): each one's flux, and its variance in half-light radii
 * squared.
 */
export type Profile = readonly (readonly [flux: number, variance: number])[];

// These are least-squares fits to the curves of growth, which they follow to 0.1% and 0.4% of the total flux.
export const EXPONENTIAL: Profile = [
  [0.0295, 0.03652],
  [0.2156, 0.2247],
  [0.5101, 0.8201],
  [0.2448, 2.409],
];
export const DE_VAUCOULEURS: Profile = [
  [0.0374, 0.001368],
  [0.112, 0.01849],
  [0.213, 0.1398],
  [0.2755, 0.8679],
  [0.2411, 5.273],
  [0.121, 43.93],
];

/** The variances of the Gaussians that stand for the PSF, over its adaptive moments. */
const PSF_SCALES = [0.6, 1.6, 6];

/** Draws galaxies at one position, as seen through the PSF there. */
export class GalaxyPainter {
  /** The adaptive moments of the PSF. */
  readonly psfShape: Ellipse;
  readonly psfImage: Stamp;
  readonly psfRadius: number;
  readonly #centre: Point;
  readonly #psfGaussians: readonly Gaussian[];
  /** The PSF less its Gaussians. */
  readonly #remainder: Stamp;

  constructor(psfImage: Stamp, centre: Point, sigmaPx: number) {
    this.#centre = centre;
    this.psfImage = psfImage;
    this.psfRadius = psfImage.size >> 1;
    this.psfShape = adaptiveMoments(planesOfStamp(psfImage), centre, circle(sigmaPx)) ?? circle(sigmaPx);
    const shapes = PSF_SCALES.map((scale) => combine(this.psfShape, scale));
    const images = shapes.map((moments) => paintGaussians([{ flux: 1, moments }], centre, this.psfRadius).pixels);
    const fit = new LeastSquares(shapes.length);
    const terms = new Float64Array(shapes.length);
    for (let i = 0; i < psfImage.pixels.length; i++) {
      for (let k = 0; k < terms.length; k++) terms[k] = images[k][i];
      fit.add(terms, psfImage.pixels[i]);
    }
    const fluxes = fit.solve()?.coefficients ?? [0.5, 0.5, 0];
    this.#psfGaussians = shapes.map((moments, k) => ({ flux: fluxes[k], moments }));
    const sum = paintGaussians(this.#psfGaussians, centre, this.psfRadius).pixels;
    this.#remainder = stampAround(
      centre,
      this.psfRadius,
      psfImage.pixels.map((value, i) => value - sum[i]),
    );
  }

  /**
   * A galaxy of unit flux with the given half-light ellipse, in pixels squared. What the PSF's Gaussians miss is
   * added in proportion to the light that is unresolved, so a galaxy of no size is exactly the PSF.
   */
  paint(profile: Profile, halfLight: Ellipse, radius: number): Stamp {
    const gaussians: Gaussian[] = [];
    let unresolved = 0;
    for (const [flux, variance] of profile) {
      for (const psf of this.#psfGaussians) {
        gaussians.push({ flux: flux * psf.flux, moments: combine(psf.moments, 1, halfLight, variance) });
      }
      unresolved += (flux * determinant(this.psfShape)) / determinant(combine(this.psfShape, 1, halfLight, variance));
    }
    const stamp = paintGaussians(gaussians, this.#centre, radius);
    addStamp(planesOfStamp(stamp), this.#remainder, unresolved);
    return stamp;
  }
}
