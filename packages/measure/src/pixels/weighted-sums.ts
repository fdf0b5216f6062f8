import { type Ellipse, invert } from "./ellipse.ts";
import { type Planes, rowStart, windowAround } from "./planes.ts";

/** The weight is cut off at this many sigma, where it is below a ten-thousandth. */
const REACH_SIGMA = 4.3;

/** Sums of a plane times a Gaussian weight of unit peak, times powers of the offset from the weight's centre. */
interface WeightedSums {
  readonly sum: number;
  readonly x: number;
  readonly y: number;
  readonly xx: number;
  readonly yy: number;
  readonly xy: number;
}

/** Sums a plane of `planes`, by default the image, under a Gaussian weight with the given moments. */
export function weightedSums(
  planes: Planes,
  centreX: number,
  centreY: number,
  weight: Ellipse,
  values: Float32Array = planes.image,
): WeightedSums {
  const inverse = invert(weight);
  const reachX = REACH_SIGMA * Math.sqrt(weight.xx);
  const { left, right, top, bottom } = windowAround(
    planes,
    centreX,
    centreY,
    reachX,
    REACH_SIGMA * Math.sqrt(weight.yy),
  );
  const stepRatio = Math.exp(-inverse.xx);
  const sums = { sum: 0, x: 0, y: 0, xx: 0, yy: 0, xy: 0 };
  for (let y = top; y <= bottom; y++) {
    const dy = y - centreY;
    const middle = centreX + (dy * weight.xy) / weight.yy;
    const rowExponent = (dy * dy) / weight.yy;
    const halfChord = Math.sqrt(Math.max(0, REACH_SIGMA ** 2 - rowExponent) / inverse.xx);
    const first = Math.max(left, Math.ceil(middle - halfChord)) | 0;
    const last = Math.min(right, Math.floor(middle + halfChord)) | 0;
    // Along a row, the ratio of neighbouring weights changes by a constant factor.
    let pixelWeight = Math.exp(-0.5 * (rowExponent + inverse.xx * (first - middle) ** 2));
    let ratio = Math.exp(-inverse.xx * (first - middle + 0.5));
    let rowSum = 0;
    let rowX = 0;
    let rowXx = 0;
    const start = rowStart(planes, y);
    for (let x = first, dx = first - centreX; x <= last; x++, dx++) {
      const value = pixelWeight * values[start + x];
      rowSum += value;
      rowX += value * dx;
      rowXx += value * dx * dx;
      pixelWeight *= ratio;
      ratio *= stepRatio;
    }
    sums.sum += rowSum;
    sums.x += rowX;
    sums.y += rowSum * dy;
    sums.xx += rowXx;
    sums.yy += rowSum * dy * dy;
    sums.xy += rowX * dy;
  }
  return sums;
}

/** The second moments about the weighted centroid. */
export function centralMoments({ sum, x, y, xx, yy, xy }: WeightedSums): Ellipse {
  return { xx: (xx - (x * x) / sum) / sum, yy: (yy - (y * y) / sum) / sum, xy: (xy - (x * y) / sum) / sum };
}
