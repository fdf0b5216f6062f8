import { madSigma, median } from "@skyloom/numeric";
import type { Box } from "@skyloom/survey";
import { fromLogEllipse, toLogEllipse } from "../pixels/ellipse.ts";
import { fitSpatialField } from "../pixels/spatial-fit.ts";
import { type Moffat, moffatLike, TYPICAL_WING } from "./moffat.ts";
import { fitMoffat, type MoffatFit } from "./moffat-fit.ts";
import type { StarCutout } from "./star-cutout.ts";

/** A Moffat profile whose core varies over the frame. */
interface MoffatField {
  readonly order: number;
  /** The stars that follow it. */
  readonly stars: readonly StarCutout[];
  at(x: number, y: number): Moffat;
}

const WING_STARS = 25;
/** Below this signal-to-noise ratio a star says little of its wings. */
const WING_SIGNIFICANCE = 50;
/** The scatter in the logarithm of a star's size that is always allowed. */
const SHAPE_FLOOR = 0.002;
/** The noise in the size and in each part of the shear, times the signal-to-noise ratio. */
const SHAPE_NOISE = [1, 2, 2];

/** Fits one wing to the brightest stars, then each star's core, then polynomials to the cores. */
export function fitMoffatField(
  stars: readonly StarCutout[],
  bounds: Box,
  maxOrder: number,
  points: number,
): MoffatField | undefined {
  const wing = fitWing(stars, points);
  const fitted = stars.flatMap((star) => {
    const fit = fitMoffat(star, moffatLike(star.candidate.shape, wing), points, "fixed");
    return fit ? [{ star, fit, logCore: toLogEllipse(fit.core) }] : [];
  });
  if (fitted.length === 0) return undefined;
  const worstChi2 = chi2Limit(fitted.map(({ fit }) => fit));
  const good = fitted.filter(({ fit }) => fit.reducedChi2 <= worstChi2);
  const fields = SHAPE_NOISE.map((noise, component) => {
    const samples = good.map(({ star: { x, y }, fit, logCore }) => {
      return { x, y, value: logCore[component], sigma: noise * Math.hypot(SHAPE_FLOOR, 1 / fit.signalToNoise) };
    });
    return fitSpatialField(samples, bounds, maxOrder);
  });
  const kept = good.filter((_, i) => fields.every((field) => field.kept[i]));
  return {
    order: Math.max(...fields.map(({ order }) => order)),
    stars: (kept.length > 0 ? kept : good).map(({ star }) => star),
    at: (x, y) => ({ core: fromLogEllipse(fields.map((field) => field.evaluate(x, y))), wing }),
  };
}

function fitWing(stars: readonly StarCutout[], points: number): number {
  const significanceOf = (star: StarCutout): number => star.candidate.peak.significance;
  const wingOf = (star: StarCutout): number =>
    fitMoffat(star, moffatLike(star.candidate.shape, TYPICAL_WING), points, "free")?.wing ?? Number.NaN;
  const brightest = stars.toSorted((a, b) => significanceOf(b) - significanceOf(a)).slice(0, WING_STARS);
  const fromBright = median(brightest.filter((star) => significanceOf(star) >= WING_SIGNIFICANCE).map(wingOf));
  return fromBright || median([...brightest.map(wingOf), TYPICAL_WING, TYPICAL_WING]);
}

/** Bright stars show every flaw of the profile, so only a fit far worse than the others' marks a source as no star. */
function chi2Limit(fits: readonly MoffatFit[]): number {
  const logs = fits.map(({ reducedChi2 }) => Math.log(reducedChi2));
  return Math.max(10, 1.001 * Math.exp(median(logs) + 4 * madSigma(logs)) || 0);
}
