import { MaskPlane } from "@skyloom/survey";
import { annulusMedian, countUsable } from "../pixels/annulus.ts";
import type { Planes } from "../pixels/planes.ts";
import type { Peak } from "./footprint.ts";

/** A peak with the height of the smoothed image there. */
export interface SmoothedPeak extends Peak {
  readonly height: number;
}

/** The annulus that gives the level around a peak, in sigmas of the PSF. */
const INNER_SIGMA = 4;
const OUTER_SIGMA = 7;
/** A peak this many times the threshold owes its detection to no halo. */
const SAFE_THRESHOLDS = 3;
/** Measuring the level adds noise, so a peak need clear only this part of the threshold above it. */
const CLEARANCE = 0.8;
/** A footprint of this many squared sigmas is a source in its own right, however smooth. */
const EXTENDED_AREA = 120;
const MIN_USABLE_CORE = 0.4;

/** Drops the peaks that lie where there are no data, or that are only noise lifted by a bright source's halo. */
export function dropFalsePeaks(
  planes: Planes,
  spans: readonly number[],
  peaks: readonly SmoothedPeak[],
  { sigmaPx, threshold }: { sigmaPx: number; threshold: number },
): Peak[] {
  const hasData = (peak: Peak): boolean => {
    const radius = 2 * sigmaPx;
    return countUsable(planes, peak, radius, MaskPlane.NO_DATA) >= MIN_USABLE_CORE * Math.PI * radius * radius;
  };
  const standsOut = (peak: SmoothedPeak): boolean => {
    const level = annulusMedian(planes, peak, INNER_SIGMA * sigmaPx, OUTER_SIGMA * sigmaPx, MaskPlane.NO_DATA) || 0;
    return peak.significance * (1 - level / peak.height) > CLEARANCE * threshold;
  };
  const isReal = (peak: SmoothedPeak, rank: number): boolean => {
    if (peak.significance > SAFE_THRESHOLDS * threshold) return true;
    return hasData(peak) && (standsOut(peak) || (rank === 0 && areaOf(spans) > EXTENDED_AREA * sigmaPx ** 2));
  };
  return peaks.filter(isReal).map(({ x, y, significance }) => ({ x, y, significance }));
}

function areaOf(spans: readonly number[]): number {
  let area = 0;
  for (let i = 0; i < spans.length; i += 3) area += spans[i + 2] - spans[i + 1] + 1;
  return area;
}
