import { LeastSquares } from "@skyloom/numeric";
import {
  axisVariances,
  circle,
  combine,
  type Ellipse,
  fromLogEllipse,
  toLogEllipse,
  widenTo,
} from "../pixels/ellipse.ts";
import { type FilledPlanes, rowStart } from "../pixels/planes.ts";
import { fitAmplitude, overlapOf, type Stamp, stampRowStart } from "../pixels/stamp.ts";
import { DE_VAUCOULEURS, EXPONENTIAL, type GalaxyPainter, type Profile } from "./galaxy-model.ts";

/** A disc and a bulge, each as its half-light ellipse in pixels squared, and the bulge's part of the flux. */
interface GalaxyShape {
  readonly exp: Ellipse;
  readonly dev: Ellipse;
  readonly fracDev: number;
}

export interface GalaxyFit extends GalaxyShape {
  /** How much the freedom of the shape adds to the error of the flux, as a factor. */
  readonly errorFactor: number;
}

/** The pixels that a galaxy is fitted to. */
interface GalaxyData {
  readonly planes: FilledPlanes;
  readonly badBits: number;
  readonly painter: GalaxyPainter;
}

const MAX_RADIUS_PX = 80;
const MAX_ITERATIONS = 8;
const DERIVATIVE_STEP = 0.02;
/** Widths of the priors that keep the logarithm of the radius near the moments', and the shear near zero. */
const RADIUS_PRIOR = 1;
const SHEAR_PRIOR = 1;
/** Below this signal-to-noise ratio the profiles cannot be told apart, and a bulge's wings would only add noise. */
const BULGE_SIGNAL_TO_NOISE = 20;
const FAINT_SIGNAL_TO_NOISE = 10;
/** The PSF's own moments are known no better than this. */
const MIN_EXCESS = 0.02;
/** An exponential's half-light radius squared, over its adaptive moments. */
const HALF_LIGHT_PER_MOMENT = 1.6;

/** The model of unit flux, over a region that depends only on its shape and the PSF. */
export function paintGalaxy(painter: GalaxyPainter, { exp, dev, fracDev }: GalaxyShape): Stamp {
  const radius = regionRadius(painter, combine(exp, 1 - fracDev, dev, fracDev));
  const model = painter.paint(EXPONENTIAL, exp, radius);
  if (fracDev === 0) return model;
  const bulge = painter.paint(DE_VAUCOULEURS, dev, radius).pixels;
  for (let i = 0; i < bulge.length; i++) model.pixels[i] += fracDev * (bulge[i] - model.pixels[i]);
  return model;
}

function regionRadius({ psfRadius }: GalaxyPainter, halfLight: Ellipse): number {
  const reach = Math.hypot(psfRadius, 3 * Math.sqrt(axisVariances(halfLight).major));
  return Math.round(Math.max(psfRadius, Math.min(reach, MAX_RADIUS_PX)));
}

/**
 * Fits a disc and a bulge apart, and then their best mix, as SDSS's composite model does (Abazajian et al. 2004).
 * `observed` is the source's adaptive moments, if it has any. One that is not measurably larger than the PSF
 * is given no size.
 */
export function fitGalaxy(data: GalaxyData, observed: Ellipse | undefined): GalaxyFit {
  const { painter } = data;
  const guess = isUnresolved(data, observed) ? undefined : firstShape(painter, observed);
  if (!guess) return { exp: circle(0), dev: circle(0), fracDev: 0, errorFactor: 1 };
  const radius = regionRadius(painter, guess);
  const disc = fitProfile(data, EXPONENTIAL, guess, radius);
  if (disc.signalToNoise < BULGE_SIGNAL_TO_NOISE) {
    return { exp: disc.shape, dev: disc.shape, fracDev: 0, errorFactor: disc.errorFactor };
  }
  const bulge = fitProfile(data, DE_VAUCOULEURS, disc.shape, radius);
  const models = [painter.paint(EXPONENTIAL, disc.shape, radius), painter.paint(DE_VAUCOULEURS, bulge.shape, radius)];
  const [discFlux, bulgeFlux] = linearProblem(data, models).solve()?.coefficients ?? [1, 0];
  const fracDev = bulgeFlux <= 0 ? 0 : discFlux <= 0 ? 1 : bulgeFlux / (discFlux + bulgeFlux);
  const errorFactor = (1 - fracDev) * disc.errorFactor + fracDev * bulge.errorFactor;
  return { exp: disc.shape, dev: bulge.shape, fracDev, errorFactor };
}

/** The exponential disc of unit flux that fits best. */
export function fitDisc(data: GalaxyData, observed: Ellipse | undefined): Stamp {
  const guess = firstShape(data.painter, observed);
  const radius = regionRadius(data.painter, guess ?? circle(0));
  return data.painter.paint(
    EXPONENTIAL,
    guess ? fitProfile(data, EXPONENTIAL, guess, radius).shape : circle(0),
    radius,
  );
}

/** Whether the moments are within their noise of the PSF's, or have failed because the source is too faint. */
function isUnresolved({ planes, badBits, painter }: GalaxyData, observed: Ellipse | undefined): boolean {
  const { flux, fluxErr } = fitAmplitude(planes, painter.psfImage, badBits);
  if (!observed) return !(flux > FAINT_SIGNAL_TO_NOISE * fluxErr);
  const excess = (observed.xx + observed.yy) / (painter.psfShape.xx + painter.psfShape.yy) - 1;
  return excess < Math.max(MIN_EXCESS, (2 * fluxErr) / Math.abs(flux));
}

/** The half-light ellipse that the moments suggest, unless they are no larger than the PSF's. */
function firstShape({ psfShape }: GalaxyPainter, observed: Ellipse | undefined): Ellipse | undefined {
  const intrinsic = observed ? combine(observed, 1, psfShape, -1) : combine(psfShape, 0.5);
  const variance = (intrinsic.xx + intrinsic.yy) / 2;
  return variance > 0 ? combine(widenTo(intrinsic, variance / 4), HALF_LIGHT_PER_MOMENT) : undefined;
}

/** Gauss-Newton in the logarithm of the ellipse, with the flux solved for alongside. */
function fitProfile(
  data: GalaxyData,
  profile: Profile,
  guess: Ellipse,
  radius: number,
): { shape: Ellipse; signalToNoise: number; errorFactor: number } {
  const paint = (logShape: readonly number[]): Stamp => data.painter.paint(profile, fromLogEllipse(logShape), radius);
  const [firstLogRadius] = toLogEllipse(guess);
  let logShape: readonly number[] = toLogEllipse(guess);
  let signalToNoise = 0;
  let errorFactor = 1;
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const model = paint(logShape);
    const { flux, fluxErr } = fitAmplitude(data.planes, model, data.badBits);
    if (!(flux > 0)) break;
    signalToNoise = flux / fluxErr;
    const slopes = logShape.map((value, k) => {
      const moved = paint(logShape.with(k, value + DERIVATIVE_STEP));
      const scale = flux / DERIVATIVE_STEP;
      for (let i = 0; i < model.pixels.length; i++) moved.pixels[i] = scale * (moved.pixels[i] - model.pixels[i]);
      return moved;
    });
    const problem = linearProblem(data, [model, ...slopes]);
    // The pixels have unit weight, so the priors are scaled to their typical noise.
    const noise = fluxErr * Math.sqrt(model.pixels.reduce((sum, value) => sum + value * value, 0));
    problem.addPrior(1, firstLogRadius - logShape[0], RADIUS_PRIOR / noise);
    problem.addPrior(2, -logShape[1], SHEAR_PRIOR / noise);
    problem.addPrior(3, -logShape[2], SHEAR_PRIOR / noise);
    const fit = problem.solve();
    if (!fit) break;
    errorFactor = Math.max(1, (noise * Math.sqrt(fit.covariance()[0])) / fluxErr);
    const step = fit.coefficients.subarray(1);
    const change = Math.max(...step.map(Math.abs));
    logShape = logShape.map((value, k) => value + step[k] * Math.min(1, 0.5 / change));
    if (change < 0.03 + 1 / signalToNoise) break;
  }
  return { shape: fromLogEllipse(logShape), signalToNoise, errorFactor };
}

/** The usable pixels as a sum of stamps that all cover one square. */
function linearProblem({ planes, badBits }: GalaxyData, stamps: readonly Stamp[]): LeastSquares {
  const problem = new LeastSquares(stamps.length);
  const terms = new Float64Array(stamps.length);
  const { left, right, top, bottom } = overlapOf(planes, stamps[0]);
  for (let y = top; y <= bottom; y++) {
    const start = rowStart(planes, y);
    const stampStart = stampRowStart(stamps[0], y);
    for (let x = left; x <= right; x++) {
      if (planes.variance[start + x] === 0 || planes.mask[start + x] & badBits) continue;
      for (let k = 0; k < terms.length; k++) terms[k] = stamps[k].pixels[stampStart + x];
      problem.add(terms, planes.image[start + x]);
    }
  }
  return problem;
}
