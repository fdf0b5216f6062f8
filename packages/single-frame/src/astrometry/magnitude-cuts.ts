import { madSigma, median } from "@skyloom/numeric";
import { magnitudeError, nanojanskyToMagnitude } from "@skyloom/survey";
import { instrumentalMagnitude } from "../photo-cal/magnitude-arrays.ts";
import type { Candidates } from "./candidates.ts";
import type { StarPair } from "./star-pairs.ts";

const MIN_PAIRS_FOR_ZERO_POINT = 10;
/** A star whose brightness is nearer than this to the catalogue's is no mismatch, however well the others agree. */
const MIN_SIGMA_MAG = 0.05;

/** Marks the pairs whose brightness says that they are not one star. A pair with no magnitudes is not marked. */
export function findMagnitudeOutliers(pairs: readonly StarPair[], nSigma: number): boolean[] {
  const zeroPoints = pairs.map(
    ({ source, reference }) => nanojanskyToMagnitude(reference.flux) - instrumentalMagnitude(source.flux),
  );
  if (zeroPoints.filter(Number.isFinite).length < MIN_PAIRS_FOR_ZERO_POINT) return pairs.map(() => false);
  const typical = median(zeroPoints);
  const sigma = Math.max(madSigma(zeroPoints, typical), MIN_SIGMA_MAG);
  return pairs.map(({ source }, i) => {
    const noise = magnitudeError(source.flux, source.fluxErr) || 0;
    return Math.abs(zeroPoints[i] - typical) > nSigma * Math.hypot(sigma, noise);
  });
}

/** The median magnitude in the band that ranks the references, less that in the exposure's, if there are both. */
function bandOffsetMag({ refCat, refFluxField, exposure }: Candidates): number {
  const ownField = `${exposure.band}_flux`;
  if (!refCat.has(ownField)) return 0;
  const own = refCat.numbers(ownField);
  const offsets = refCat
    .numbers(refFluxField)
    .map((flux, row) => nanojanskyToMagnitude(flux) - nanojanskyToMagnitude(own[row]));
  return median(offsets) || 0;
}

/** Drops the stars of each list that are brighter or fainter, by more than the buffer, than any in the other. */
export function cullToSharedRange(
  candidates: Candidates,
  zeroPoint: number,
  bufferMag: number,
): Pick<Candidates, "sources" | "references"> {
  const { sources, references } = candidates;
  const offsetMag = bandOffsetMag(candidates);
  const sourceMags = sources.map(({ flux }) => zeroPoint + offsetMag + instrumentalMagnitude(flux));
  const referenceMags = references.map(({ flux }) => nanojanskyToMagnitude(flux));
  const within = <T>(stars: readonly T[], own: readonly number[], others: readonly number[]): T[] => {
    const brightest = (others.find(Number.isFinite) ?? Number.NaN) - bufferMag;
    const faintest = (others.findLast(Number.isFinite) ?? Number.NaN) + bufferMag;
    return stars.filter((_, i) => !(own[i] < brightest || own[i] > faintest));
  };
  return {
    sources: within(sources, sourceMags, referenceMags),
    references: within(references, referenceMags, sourceMags),
  };
}
