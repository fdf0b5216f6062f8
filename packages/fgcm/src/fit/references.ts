import { median } from "@skyloom/numeric";
import type { Island } from "./islands.ts";
import type { LightCurves } from "./light-curves.ts";
import type { MeanStars } from "./mean-stars.ts";
import { excessScatter } from "./scatter.ts";
import type { ReferencePulls } from "./star-equations.ts";

/** With fewer, a bad one cannot be told from the rest. */
const MIN_REFERENCES = 3;
const GUESSED_SCATTER_MAG = 0.03;
const OUTLIER_SIGMA = 4;

/**
 * Compares stars with their references. A catalogue's passbands are never quite the survey's, so the scatter that
 * this adds is measured, island by island, and the references weigh no more than it allows.
 */
export function compareWithReferences(
  islands: readonly Island[],
  curves: LightCurves,
  stars: MeanStars,
  isEligible: (curve: number) => boolean,
): ReferencePulls {
  const weight = new Float64Array(stars.mag.length);
  const offset = new Float64Array(stars.mag.length);
  for (const island of islands) {
    const matched = island.curves.filter((curve) => !Number.isNaN(curves.referenceMag[curve]) && isEligible(curve));
    if (matched.length < MIN_REFERENCES) continue;
    for (const curve of matched) offset[curve] = curves.referenceMag[curve] - stars.mag[curve];
    const centre = median(matched.map((curve) => offset[curve]));
    const deviations = matched.map((curve) => ({
      value: offset[curve] - centre,
      variance: curves.referenceMagErr[curve] ** 2 + 1 / stars.weight[curve],
    }));
    const extraVariance = excessScatter(deviations, GUESSED_SCATTER_MAG) ** 2;
    for (const [k, { value, variance }] of deviations.entries()) {
      if (value ** 2 > OUTLIER_SIGMA ** 2 * (variance + extraVariance)) continue;
      weight[matched[k]] = 1 / (curves.referenceMagErr[matched[k]] ** 2 + extraVariance);
    }
  }
  return { weight, offset };
}

export interface ReferenceOffset {
  readonly count: number;
  /** The weighted mean of the references' magnitudes less the stars'. */
  readonly mag: number;
  readonly magErr: number;
}

export function meanReferenceOffset(
  islands: readonly Island[],
  stars: MeanStars,
  pulls: ReferencePulls,
): ReferenceOffset {
  let [count, sum, total] = [0, 0, 0];
  for (const island of islands) {
    for (const curve of island.curves) {
      if (pulls.weight[curve] === 0) continue;
      const weight = 1 / (1 / pulls.weight[curve] + 1 / stars.weight[curve]);
      count++;
      sum += weight * pulls.offset[curve];
      total += weight;
    }
  }
  return { count, mag: sum / total, magErr: count > 0 ? total ** -0.5 : Number.NaN };
}
