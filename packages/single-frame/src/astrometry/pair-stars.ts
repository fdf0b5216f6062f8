import { matchCatalogs, separationArcsec, type Wcs } from "@skyloom/sky";
import { type Box, growBox } from "@skyloom/survey";
import type { ReferenceStar, SourceStar, StarPair } from "./star-pairs.ts";

/** Fainter references than this many for each source can only be met by chance. */
const REFERENCES_PER_SOURCE = 10;
const MAX_CHANCE_FRACTION = 0.1;
const MAX_RADIUS_FRACTION_OF_FRAME = 0.03;

export const residualArcsec = (wcs: Wcs, { source, reference }: StarPair): number =>
  separationArcsec(wcs.pixelToSky(source.x, source.y), reference);

/** The references on a frame or just off it. */
export function referencesOnFrame(references: readonly ReferenceStar[], wcs: Wcs, bbox: Box): ReferenceStar[] {
  const margin = MAX_RADIUS_FRACTION_OF_FRAME * Math.sqrt(bbox.width * bbox.height);
  const footprint = wcs.footprint(growBox(bbox, margin));
  return references.filter((reference) => footprint.contains(reference));
}

/** Sources and references that are each other's nearest under a WCS, in the order of the sources. */
export function pairWithin(
  sources: readonly SourceStar[],
  references: readonly ReferenceStar[],
  wcs: Wcs,
  radiusArcsec: number,
): (StarPair & { separationArcsec: number })[] {
  const measured = wcs.pixelsToSky(
    sources.map(({ x }) => x),
    sources.map(({ y }) => y),
  );
  const catalogued = { ra: references.map(({ ra }) => ra), dec: references.map(({ dec }) => dec) };
  const matches = matchCatalogs(measured, catalogued, radiusArcsec);
  return Array.from(matches.first, (index, i) => ({
    source: sources[index],
    reference: references[matches.second[i]],
    separationArcsec: matches.separationArcsec[i],
  }));
}

/**
 * Pairs out to the largest radius at which few can be chance. That reaches the stars in the corners, which a fit to
 * the middle of a distorted frame misses by many times its scatter.
 */
export function pairWidely(
  sources: readonly SourceStar[],
  references: readonly ReferenceStar[],
  wcs: Wcs,
  bbox: Box,
): StarPair[] {
  const bright = references.slice(0, REFERENCES_PER_SOURCE * sources.length);
  const areaArcsec2 = bbox.width * bbox.height * wcs.pixelScaleArcsec() ** 2;
  const spacingArcsec = Math.sqrt(areaArcsec2 / Math.max(sources.length, bright.length));
  const reachArcsec = Math.min(spacingArcsec / 3, MAX_RADIUS_FRACTION_OF_FRAME * Math.sqrt(areaArcsec2));
  const pairs = pairWithin(sources, bright, wcs, reachArcsec);
  const radii = Float64Array.from(pairs, (pair) => pair.separationArcsec).sort();
  const radius = radii.findLast((each, i) => {
    const unpaired = (sources.length - i - 1) * (bright.length - i - 1);
    return (unpaired * Math.PI * each ** 2) / areaArcsec2 <= MAX_CHANCE_FRACTION * (i + 1);
  });
  return pairs.filter((pair) => radius !== undefined && pair.separationArcsec <= radius);
}
