import { clamp, median } from "@skyloom/numeric";
import {
  type Box,
  type Exposure,
  interpolateSamples,
  oversamplingFor,
  type PsfProfile,
  TabulatedPsf,
} from "@skyloom/survey";
import type { Peak } from "../detection/footprint.ts";
import { circle, determinantRadius } from "../pixels/ellipse.ts";
import { PointIndex } from "../pixels/point-index.ts";
import { highestOrder } from "../pixels/spatial-fit.ts";
import { moffatProfile, quadratureFor, TYPICAL_WING } from "./moffat.ts";
import { fitMoffatField } from "./moffat-field.ts";
import { fitResidualTable } from "./residual-table.ts";
import { cutOutStar, type StarCutout } from "./star-cutout.ts";
import { residualOf } from "./star-residual.ts";
import type { Candidate } from "./stellar-locus.ts";

interface PsfFit {
  readonly psf: TabulatedPsf;
  readonly used: readonly Candidate[];
  /** The order of the polynomials in the core's size and shear. */
  readonly spatialOrder: number;
}

/** The model reaches this far, but beyond the usual limits only so far as the core needs. */
const RADIUS_FWHM = 4.5;
const MIN_RADIUS_PX = 10;
const MAX_RADIUS_PX = 50;
const CORE_RADIUS_FWHM = 2.5;
/** A typical star's FWHM over the sigma of its adaptive moments. */
const FWHM_PER_MOMENT_SIGMA = 2.07;
/** With more than this of neighbours' light on a typical star, they are subtracted again with the fitted PSF. */
const CROWDED = 0.003;
const MAX_RESIDUAL_ORDER = 2;

/** A round Moffat profile with a typical wing. */
export function typicalPsf(fwhmPx: number, bounds: Box): TabulatedPsf {
  const usual = clamp(RADIUS_FWHM * fwhmPx, MIN_RADIUS_PX, MAX_RADIUS_PX);
  const radius = Math.ceil(Math.max(usual, CORE_RADIUS_FWHM * fwhmPx));
  const core = circle(fwhmPx / 2 / Math.sqrt((2 * (2 ** TYPICAL_WING - 1)) / TYPICAL_WING));
  const layout = { radius, oversampling: oversamplingFor(fwhmPx), order: 0, bounds };
  return TabulatedPsf.fromProfiles(() => moffatProfile({ core, wing: TYPICAL_WING }, 1), layout);
}

/**
 * Fits a Moffat profile that varies over the frame, and then a table of what it misses. The profile carries the
 * sharp core of undersampled stars and the faint wings, and the table whatever the optics add.
 */
export function fitPsf(
  exposure: Exposure,
  stars: readonly Candidate[],
  peaks: readonly Peak[],
  maxOrder: number,
): PsfFit | undefined {
  if (stars.length === 0) return undefined;
  const sigmaPx = median(stars.map(({ shape }) => determinantRadius(shape)));
  const guess = typicalPsf(FWHM_PER_MOMENT_SIGMA * sigmaPx, exposure.bbox);
  const index = new PointIndex(peaks, guess.radius);
  const cutouts = stars.map((star) => cutOutStar(exposure, guess, star, index));
  const points = quadratureFor(sigmaPx);
  const first = fitCutouts(cutouts, guess, maxOrder, points);
  if (!first || median(cutouts.map(({ contamination }) => contamination)) < CROWDED) return first;
  const cleaner = stars.map((star) => cutOutStar(exposure, first.psf, star, index));
  return fitCutouts(cleaner, first.psf, maxOrder, points) ?? first;
}

function fitCutouts(
  cutouts: readonly StarCutout[],
  guess: TabulatedPsf,
  maxOrder: number,
  points: number,
): PsfFit | undefined {
  const { radius, oversampling, bounds, fwhmPx } = guess;
  const field = fitMoffatField(cutouts, bounds, maxOrder, points);
  if (!field) return undefined;
  const analyticAt = (x: number, y: number): PsfProfile => moffatProfile(field.at(x, y), points);
  const residuals = field.stars.map((star) => residualOf(star, analyticAt(star.x, star.y), radius));
  const tableOrder = highestOrder(residuals, bounds, Math.min(maxOrder, MAX_RESIDUAL_ORDER));
  const tableAt = fitResidualTable(residuals, { radius, fwhmPx, bounds, order: tableOrder });
  const profileAt = (x: number, y: number): PsfProfile => {
    const analytic = analyticAt(x, y);
    const table = interpolateSamples({ radius, oversampling: 1 }, tableAt(x, y));
    return (dx, dy) => analytic(dx, dy) + table(dx, dy);
  };
  // A pixel's value is not linear in the core's size, so it needs a higher order to follow the same variation.
  const order = Math.max(tableOrder, field.order, field.order === 0 ? 0 : Math.min(field.order + 2, 4));
  const psf = TabulatedPsf.fromProfiles(profileAt, { radius, oversampling, bounds, order });
  return { psf, used: field.stars.map(({ candidate }) => candidate), spatialOrder: field.order };
}
