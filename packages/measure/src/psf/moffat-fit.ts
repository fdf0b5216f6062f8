import { Cholesky, clamp } from "@skyloom/numeric";
import { determinantRadius, type Ellipse, invert, isPositiveDefinite } from "../pixels/ellipse.ts";
import { nearestIndex, rowStart, windowAround } from "../pixels/planes.ts";
import { integratePixel, type Moffat } from "./moffat.ts";
import type { StarCutout } from "./star-cutout.ts";

export interface MoffatFit extends Moffat {
  /** The amplitude over its uncertainty at a fixed shape. */
  readonly signalToNoise: number;
  readonly reducedChi2: number;
}

interface FitState {
  inverse: Ellipse;
  wing: number;
  amplitude: number;
  /** Pixels beyond this chi-squared lose weight, as in a fit to a Cauchy distribution. */
  outlierChi2: number;
}

const MIN_WING = 0.005;
const MAX_WING = 0.7;
const FIT_RADIUS_SIGMA = 6.5;
const MAX_ITERATIONS = 15;
const LAST_STEP = 3e-3;
/** No real star follows the profile better than this part of its value, so no pixel is trusted further. */
const MODEL_TOLERANCE = 0.01;

/** Fits the amplitude and core of a star at a known position by Gauss-Newton, and its wing too if that is free. */
export function fitMoffat(
  star: StarCutout,
  guess: Moffat,
  points: number,
  wingIs: "free" | "fixed",
): MoffatFit | undefined {
  const size = wingIs === "free" ? 5 : 4;
  const radius = Math.max(3.5, FIT_RADIUS_SIGMA * determinantRadius(guess.core));
  const inverse = invert(guess.core);
  const centre = new Float64Array(5);
  integratePixel(inverse, guess.wing, Math.round(star.x) - star.x, Math.round(star.y) - star.y, points, centre);
  const amplitude = star.planes.image[nearestIndex(star.planes, star.x, star.y)] / centre[0];
  const state: FitState = { inverse, wing: guess.wing, amplitude, outlierChi2: Infinity };
  for (let iteration = 0; iteration < MAX_ITERATIONS && state.amplitude > 0; iteration++) {
    const { normal, gradient, reducedChi2 } = normalEquations(star, state, radius, points, size);
    const step = Cholesky.factor(normal, size)?.solve(gradient);
    if (!step) return undefined;
    const { xx, yy, xy } = state.inverse;
    const wingStep = step.at(4) ?? 0;
    const change = Math.max(Math.abs(step[0]), Math.abs(step[1] / xx), Math.abs(step[2] / yy), Math.abs(wingStep));
    const damping = Math.min(1, 0.4 / change);
    const wing = state.wing + damping * wingStep;
    state.amplitude *= 1 + damping * step[0];
    state.inverse = { xx: xx + damping * step[1], yy: yy + damping * step[2], xy: xy + damping * step[3] };
    state.wing = clamp(wing, MIN_WING, MAX_WING);
    state.outlierChi2 = 25 * Math.max(1, reducedChi2);
    if (!isPositiveDefinite(state.inverse)) return undefined;
    const isAtLimit = wing !== state.wing && iteration > 2;
    if (isAtLimit || (iteration > 0 && change < LAST_STEP)) {
      return { core: invert(state.inverse), wing: state.wing, signalToNoise: Math.sqrt(normal[0]), reducedChi2 };
    }
  }
  return undefined;
}

/** The parameters are the logarithm of the amplitude, the inverse core and, if `size` allows, the wing. */
function normalEquations(
  star: StarCutout,
  { inverse, wing, amplitude, outlierChi2 }: FitState,
  radius: number,
  points: number,
  size: number,
): { normal: Float64Array; gradient: Float64Array; reducedChi2: number } {
  const { left, right, top, bottom } = windowAround(star.planes, star.x, star.y, radius);
  const normal = new Float64Array(size * size);
  const gradient = new Float64Array(size);
  const terms = new Float64Array(5);
  let chi2 = 0;
  let count = 0;
  for (let y = top; y <= bottom; y++) {
    const start = rowStart(star.planes, y);
    for (let x = left; x <= right; x++) {
      const variance = star.planes.variance[start + x];
      if (variance === 0 || (x - star.x) ** 2 + (y - star.y) ** 2 > radius * radius) continue;
      integratePixel(inverse, wing, x - star.x, y - star.y, points, terms);
      const residual = star.planes.image[start + x] - amplitude * terms[0];
      const trust = 1 / (variance + (MODEL_TOLERANCE * amplitude * (terms[0] + 0.05)) ** 2);
      const weight = trust / (1 + (trust * residual * residual) / outlierChi2);
      chi2 += weight * residual * residual;
      count++;
      for (let i = 0; i < size; i++) {
        const weighted = weight * amplitude * terms[i];
        gradient[i] += weighted * residual;
        for (let j = 0; j <= i; j++) normal[i * size + j] += weighted * amplitude * terms[j];
      }
    }
  }
  return { normal, gradient, reducedChi2: chi2 / Math.max(1, count - size) };
}
