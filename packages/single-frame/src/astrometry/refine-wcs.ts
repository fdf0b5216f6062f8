import { clippedMean } from "@skyloom/numeric";
import type { Wcs } from "@skyloom/sky";
import type { Box } from "@skyloom/survey";
import type { Candidates } from "./candidates.ts";
import { pairWidely, referencesOnFrame, residualArcsec } from "./pair-stars.ts";
import type { WcsFit } from "./sip-fitter-task.ts";
import type { StarPair } from "./star-pairs.ts";

export interface Solution extends WcsFit {
  readonly pairs: readonly StarPair[];
}

const MAX_GROWING_PAIRS = 500;
/** A round that moves no star by more than this has changed nothing. */
const SETTLED_PX = 0.05;

export const usedPairs = ({ pairs, used }: Pick<Solution, "pairs" | "used">): StarPair[] =>
  pairs.filter((_, i) => used[i]);

/** The clipped mean and standard deviation of the distances on the sky. */
export function distanceStatistics(pairs: readonly StarPair[], wcs: Wcs): { meanArcsec: number; sigmaArcsec: number } {
  const { mean, sigma } = clippedMean(pairs.map((pair) => residualArcsec(wcs, pair)));
  return { meanArcsec: mean, sigmaArcsec: sigma };
}

function largestMovePx(before: Wcs, { wcs, pairs }: Solution): number {
  return pairs.reduce((most, { source }) => {
    const { x, y } = before.vectorToPixel(wcs.pixelToVector(source.x, source.y));
    return Math.max(most, Math.hypot(x - source.x, y - source.y));
  }, 0);
}

/** Spreads a solution from the stars that were recognised to the whole frame, by pairing and fitting in turn. */
export function growSolution(
  start: Solution,
  { sources, references }: Candidates,
  bbox: Box,
  maxRounds: number,
  fit: (pairs: readonly StarPair[]) => Solution | undefined,
): Solution {
  let solution = start;
  for (let round = 0; round < maxRounds; round++) {
    const { wcs } = solution;
    const pairs = pairWidely(sources, referencesOnFrame(references, wcs, bbox), wcs, bbox);
    solution = fit(pairs.slice(0, MAX_GROWING_PAIRS)) ?? solution;
    if (largestMovePx(wcs, solution) < SETTLED_PX) break;
  }
  return solution;
}
