import { median } from "@skyloom/numeric";
import { type Box, MaskPlane } from "@skyloom/survey";
import type { Footprint, Peak } from "../detection/footprint.ts";
import { adaptiveMoments } from "../pixels/adaptive-moments.ts";
import { findCentroid } from "../pixels/centroid.ts";
import { circle, type Ellipse, type LogEllipse, toLogEllipse } from "../pixels/ellipse.ts";
import { distanceToEdge, maskWithin, type Planes, type Point } from "../pixels/planes.ts";
import { fitSpatialField } from "../pixels/spatial-fit.ts";

/** A bright, clean source with a measured shape. */
export interface Candidate extends Point {
  readonly peak: Peak;
  readonly shape: Ellipse;
  readonly logShape: LogEllipse;
}

/** Pixels that do not show the PSF as it is. */
export const SPOILED_PIXELS: number =
  MaskPlane.BAD | MaskPlane.SAT | MaskPlane.CR | MaskPlane.INTRP | MaskPlane.NO_DATA | MaskPlane.SUSPECT;
/** Anything narrower along an axis is a cosmic ray or a hot pixel. */
const MIN_SIGMA_PX = 0.36;
/** The width of the stellar locus in the logarithm of size, before the variation over the frame is known. */
const LOCUS_WIDTH = 0.07;
/** The scatter about the fitted locus that is always allowed. */
const LOCUS_FLOOR = 0.012;
const GROWTH_PASSES = 4;
const SEEING_SAMPLE = 60;

/** Measures peaks in turn until there are `count` that could be stars. */
export function measureCandidates(planes: Planes, peaks: readonly Peak[], sigmaPx: number, count: number): Candidate[] {
  const candidates: Candidate[] = [];
  for (const peak of peaks) {
    if (maskWithin(planes, peak.x, peak.y, 1.5) & SPOILED_PIXELS) continue;
    const centre = findCentroid(planes, peak, Math.max(1, sigmaPx), 1.5);
    const shape = centre && adaptiveMoments(planes, centre, circle(centre.sigma));
    if (!centre || !shape) continue;
    const logShape = toLogEllipse(shape);
    const size = Math.exp(logShape[0]);
    const minorSigma = size * Math.exp(-Math.hypot(logShape[1], logShape[2]) / 2);
    if (minorSigma < MIN_SIGMA_PX || distanceToEdge(planes, centre.x, centre.y) < 3 * size) continue;
    if (maskWithin(planes, centre.x, centre.y, 2.5 * size) & SPOILED_PIXELS) continue;
    if (candidates.push({ x: centre.x, y: centre.y, peak, shape, logShape }) >= count) break;
  }
  return candidates;
}

/** The peaks of all footprints, the most significant first. */
export function rankPeaks(footprints: readonly Footprint[]): Peak[] {
  return footprints.flatMap(({ peaks }) => peaks).sort((a, b) => b.significance - a.significance);
}

/** The Gaussian sigma of the brightest stars, if there are any. */
export function estimateStarSigma(planes: Planes, footprints: readonly Footprint[]): number | undefined {
  const candidates = measureCandidates(planes, rankPeaks(footprints), 1.5, SEEING_SAMPLE);
  return candidates.length > 0 ? Math.exp(commonestShape(candidates)[0]) : undefined;
}

/**
 * The shape around which the candidates crowd most. Stars share one, while galaxies and cosmic rays scatter in both
 * size and ellipticity. Bright candidates count for more, and so do small shapes, since nothing real is under the PSF.
 */
function commonestShape(candidates: readonly Candidate[]): LogEllipse {
  const weights = candidates.map(({ peak }) => Math.log(Math.max(peak.significance, 5) / 4));
  const scores = candidates.map(({ logShape: [size, eta1, eta2] }) => {
    let score = 0;
    for (let i = 0; i < candidates.length; i++) {
      const other = candidates[i].logShape;
      const distance = (other[0] - size) ** 2 + ((other[1] - eta1) ** 2 + (other[2] - eta2) ** 2) / 4;
      score += weights[i] * Math.exp(-distance / (2 * LOCUS_WIDTH ** 2));
    }
    return score * Math.exp(-size / 2);
  });
  return candidates[scores.indexOf(Math.max(...scores))].logShape;
}

/** The candidates on the stellar locus. It starts at the commonest size, and follows that size across the frame. */
export function selectStars(candidates: readonly Candidate[], bounds: Box): Candidate[] {
  if (candidates.length === 0) return [];
  const [commonSize] = commonestShape(candidates);
  let stars = candidates.filter(({ logShape }) => Math.abs(logShape[0] - commonSize) < 1.5 * LOCUS_WIDTH);
  const sigmaOf = ({ peak }: Candidate): number => Math.hypot(LOCUS_FLOOR, 1 / peak.significance);
  for (let pass = 0; pass < GROWTH_PASSES; pass++) {
    const samples = stars.map((star) => ({ x: star.x, y: star.y, value: star.logShape[0], sigma: sigmaOf(star) }));
    const locus = fitSpatialField(samples, bounds, 2);
    const pullOf = (star: Candidate): number => (star.logShape[0] - locus.evaluate(star.x, star.y)) / sigmaOf(star);
    const limit = 4.5 * Math.max(0.7, median(stars.map((star) => Math.abs(pullOf(star)))));
    stars = candidates.filter((star) => Math.abs(pullOf(star)) < limit);
  }
  return stars;
}
