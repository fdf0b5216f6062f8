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
/** What is left must be this part of what was subtracted there, or it may be a flaw of the models. */
const MIN_SHARE = 0.1;
const PASSES = 6;
/** Two stars must fit better than one galaxy by this much in chi-squared. */
const MIN_GAIN = 9;
/** No smooth galaxy leaves a residual this strong, and then passes as two stars. */
const CLEAR_SIGNIFICANCE = 20;
const ARTEFACTS = MaskPlane.SAT | MaskPlane.BAD | MaskPlane.CR | MaskPlane.INTRP | MaskPlane.NO_DATA;

/**
 * Looks in the residual image for stars that make no peak of their own, on the slope of a brighter one, and adds
 * them to its blend. One is kept only if both then fit as stars, and better than a disc does, so galaxies are not broken up.
 */
export function addHiddenStars(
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
    if (near.length === 0 || !isUnexplained(original, modeller, peak, threshold)) continue;
    const [{ member: host, blend }] = near;
    const neighbours = near
      .map(({ member }) => member)
      .filter((member) => member === host || distance(member, peak) < 2 * fwhmPx);
    const member = tryStar(modeller, peak, neighbours);
    if (!member) continue;
    blend.push(member);
    index.add({ x: member.x, y: member.y, member, blend });
  }
}

function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** Whether a peak still stands, now that brighter ones are dealt with, and is more than the models' flaws could leave. */
function isUnexplained(
  original: Planes,
  { residual, psf: { fwhmPx } }: SourceModeller,
  { x, y }: Peak,
  threshold: number,
): boolean {
  if (maskWithin(residual, x, y, fwhmPx) & ARTEFACTS) return false;
  const sigmaPx = centroidWindow(fwhmPx);
  const left = weightedSums(residual, x, y, circle(sigmaPx)).sum;
  const noise = Math.sqrt(weightedSums(residual, x, y, circle(sigmaPx / Math.SQRT2), residual.variance).sum);
  return (
    left > 0.9 * threshold * noise && left > MIN_SHARE * (weightedSums(original, x, y, circle(sigmaPx)).sum - left)
  );
}

/** Fits a new star with its neighbours, of which the first is its host. If they do not settle as stars, undoes it. */
function tryStar(modeller: SourceModeller, peak: Peak, neighbours: readonly Member[]): Member | undefined {
  const star = memberAt(peak);
  const group = [star, ...neighbours];
  const before = group.map((member) => ({ ...member }));
  const [host] = neighbours;
  for (let pass = 0; pass < PASSES; pass++) {
    for (const member of group) {
      if (member === star || member === host) modeller.fitAsStar(member);
      else if (pass % 3 === 2) modeller.fit(member);
    }
  }
  const isApart = neighbours.every((other) => distance(other, star) > MIN_SEPARATION_FWHM * modeller.psf.fwhmPx);
  const areStars = isApart && [star, host].every((member) => member.model && !modeller.isExtended(member));
  if (areStars && (peak.significance > CLEAR_SIGNIFICANCE || gainOverGalaxy(modeller, host, star) > MIN_GAIN))
    return star;
  for (const [i, member] of group.entries()) modeller.restore(member, before[i]);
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
