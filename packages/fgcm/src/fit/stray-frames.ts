import { madSigma, median } from "@skyloom/numeric";
import type { LightCurves } from "./light-curves.ts";
import type { MeanStars } from "./mean-stars.ts";

const MIN_OBSERVATIONS = 4;
const MIN_REJECTED_SHARE = 1 / 3;
const SIGNIFICANCE = 5;

/**
 * A frame whose model is far off has its observations rejected, and so could never be mended by the fit.
 * This finds those frames, and the median residual of each.
 */
export function findStrayFrames(frameCount: number, { frame }: LightCurves, stars: MeanStars): Map<number, number> {
  const { obsWeight, pull, residual } = stars;
  const compared = new Int32Array(frameCount);
  const rejected = new Int32Array(frameCount);
  for (let i = 0; i < frame.length; i++) {
    if (!Number.isNaN(pull[i])) compared[frame[i]]++;
    if (obsWeight[i] === 0) rejected[frame[i]]++;
  }
  const residualsOf = Array.from(compared, (count, index): number[] | undefined =>
    count >= MIN_OBSERVATIONS && rejected[index] > MIN_REJECTED_SHARE * count ? [] : undefined,
  );
  for (let i = 0; i < frame.length; i++) {
    if (!Number.isNaN(pull[i])) residualsOf[frame[i]]?.push(residual[i]);
  }

  const offsets = new Map<number, number>();
  for (const [index, residuals] of residualsOf.entries()) {
    if (!residuals) continue;
    const offset = median(residuals);
    if (Math.abs(offset) * Math.sqrt(residuals.length) > SIGNIFICANCE * madSigma(residuals)) offsets.set(index, offset);
  }
  return offsets;
}
