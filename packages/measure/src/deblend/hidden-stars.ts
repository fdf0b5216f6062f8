import { MaskPlane } from "@skyloom/survey";
import { detectFootprints } from "../detection/detect.ts";
import type { Peak } from "../detection/footprint.ts";
import { fitDisc } from "../galaxy/fit-galaxy.ts";
import { GalaxyPainter } from "../galaxy/galaxy-model.ts";
import { adaptiveMoments } from "../pixels/adaptive-moments.ts";
import { centroidWindow, findCentroid } from "../pixels/centroid.ts";
import { circle } from "../pixels/ellipse.ts";
import { maskWithin, type Planes, type Point } from "../pixels/planes.ts";
import { PointIndex } from "../pixels/point-index.ts";
import { fitAmplitude } from "../pixels/stamp.ts";
import { weightedSums } from "../pixels/weighted-sums.ts";
import { memberAt, withMembers } from "./scene.ts";
import type { Member, SourceModeller } from "./source-modeller.ts";

/** Stars nearer than this many FWHM cannot be told from one elongated source. */
const MIN_SEPARATION_FWHM = 0.75;
/** A star further than this from every other would have had a peak of its own. */
const MAX_SEPARATION_FWHM = 5;
/** What is left must be this part of the light there, or it may be a flaw of the models. */
const MIN_SHARE = 0.1;
/** With this part left, and clearly so, there is a source there whatever its shape. */
const PLAIN_SHARE = 0.4;
/** A field is crowded if the search adds this part to its sources. */
const CROWDED_GAIN = 0.04;
const PASSES = 6;
/** Two stars must fit better than one galaxy by this much in chi-squared. */
const MIN_GAIN = 9;
/** No smooth galaxy leaves a residual this strong, and then passes as two stars. */
const CLEAR_SIGNIFICANCE = 20;
const ARTEFACTS = MaskPlane.SAT | MaskPlane.BAD | MaskPlane.CR | MaskPlane.INTRP | MaskPlane.NO_DATA;

/**
 * Looks in the residual image for stars that make no peak of their own, on the slope of a brighter one, and adds
 * them to its blend. In a crowded field each find uncovers more, so the search is repeated.
 */
export function addHiddenStars(
  original: Planes,
  modeller: SourceModeller,
  blends: readonly Member[][],
  threshold: number,
): void {
  const count = (): number => blends.reduce((sum, blend) => sum + blend.length, 0);
  const before = count();
  searchResidual(original, modeller, blends, threshold);
  if (count() > (1 + CROWDED_GAIN) * before) searchResidual(original, modeller, blends, threshold);
}

function searchResidual(
  original: Planes,
  modeller: SourceModeller,
  blends: readonly Member[][],
  threshold: number,
): void {
  const { residual } = modeller;
  const { fwhmPx } = modeller.psf;
  const sigmaPx = centroidWindow(fwhmPx);
  const reach = MAX_SEPARATION_FWHM * fwhmPx;
  const placed = blends.flatMap((blend) => blend.map((member) => ({ x: member.x, y: member.y, member, blend })));
  const index = new PointIndex(placed, reach);
  const { footprints } = detectFootprints(residual, { sigmaPx, threshold, noise: "measured" });
  const peaks = footprints.flatMap((footprint) => footprint.peaks).sort((a, b) => b.significance - a.significance);
  for (const peak of peaks) {
    const near = index.near(peak, reach).sort((a, b) => distance(a.member, peak) - distance(b.member, peak));
    const share = near.length > 0 ? unexplainedShare(original, modeller, peak, threshold) : 0;
    if (!(share > MIN_SHARE)) continue;
    const [{ member: host, blend }] = near;
    const neighbours = near
      .map(({ member }) => member)
      .filter((member) => member === host || distance(member, peak) < 2 * fwhmPx);
    // The spikes and bleeding of a saturated star are plain too.
    const isPlain =
      !near.some(({ member }) => modeller.isSaturated(member)) &&
      share > PLAIN_SHARE &&
      peak.significance > CLEAR_SIGNIFICANCE;
    const member =
      tryStar(modeller, peak, neighbours) ?? (isPlain ? tryAnyShape(modeller, peak, neighbours) : undefined);
    if (!member) continue;
    blend.push(member);
    index.add({ x: member.x, y: member.y, member, blend });
  }
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/**
 * The part of the light at a peak that no model explains. Zero if, with brighter peaks dealt with, it is only
 * noise.
 */
function unexplainedShare(
  original: Planes,
  { residual, psf }: SourceModeller,
  { x, y }: Peak,
  threshold: number,
): number {
  if (maskWithin(residual, x, y, psf.fwhmPx / 2) & ARTEFACTS) return 0;
  const sigmaPx = centroidWindow(psf.fwhmPx);
  const left = weightedSums(residual, x, y, circle(sigmaPx)).sum;
  const noise = Math.sqrt(weightedSums(residual, x, y, circle(sigmaPx / Math.SQRT2), residual.variance).sum);
  return left > 0.9 * threshold * noise ? left / weightedSums(original, x, y, circle(sigmaPx)).sum : 0;
}

/** Keeps a new star if it and its host, the first neighbour, both fit as stars, and better than one galaxy does. */
function tryStar(modeller: SourceModeller, peak: Peak, neighbours: readonly Member[]): Member | undefined {
  const [host, ...others] = neighbours;
  return tryMember(modeller, peak, neighbours, (star) => {
    for (let pass = 0; pass < PASSES; pass++) {
      modeller.fitAsStar(star);
      modeller.fitAsStar(host);
      if (pass % 3 === 2) for (const other of others) modeller.fit(other);
    }
    if (!host.model || modeller.isExtended(star) || modeller.isExtended(host)) return false;
    return peak.significance > CLEAR_SIGNIFICANCE || gainOverGalaxy(modeller, host, star) > MIN_GAIN;
  });
}

function tryAnyShape(modeller: SourceModeller, peak: Peak, neighbours: readonly Member[]): Member | undefined {
  return tryMember(modeller, peak, neighbours, (member) => {
    for (let pass = 0; pass < PASSES / 2; pass++) {
      modeller.fitAsStar(member);
      for (const other of neighbours) modeller.fit(other);
    }
    modeller.fit(member);
    return true;
  });
}

/** Fits a new member among its neighbours. If `fit` refuses it, or it drifts on to one of them, puts all back. */
function tryMember(
  modeller: SourceModeller,
  peak: Peak,
  neighbours: readonly Member[],
  fit: (member: Member) => boolean,
): Member | undefined {
  const member = memberAt(peak);
  const group = [member, ...neighbours];
  const before = group.map((each) => ({ ...each }));
  const isApart = (other: Member): boolean => distance(other, member) > MIN_SEPARATION_FWHM * modeller.psf.fwhmPx;
  if (fit(member) && member.model && neighbours.every(isApart)) return member;
  for (const [i, each] of group.entries()) modeller.restore(each, before[i]);
  return undefined;
}

/** The chi-squared of the best single disc for the light of two members, less that of their own models. */
function gainOverGalaxy({ residual, psf }: SourceModeller, host: Member, star: Member): number {
  const sigmaPx = centroidWindow(psf.fwhmPx);
  const { disc, chi2 } = withMembers(residual, [host, star], () => {
    const centre = findCentroid(residual, host, Math.hypot(sigmaPx, distance(host, star) / 2), 3) ?? host;
    const painter = new GalaxyPainter(psf.computeImage(centre.x, centre.y, 2 * psf.fwhmPx), centre, sigmaPx);
    const observed = adaptiveMoments(residual, centre, painter.psfShape);
    const model = fitDisc({ planes: residual, badBits: ARTEFACTS, painter }, observed);
    return { disc: model, chi2: fitAmplitude(residual, model, ARTEFACTS).chi2 };
  });
  return chi2 - fitAmplitude(residual, disc, ARTEFACTS).chi2;
}
