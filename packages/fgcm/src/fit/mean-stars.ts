import { MAG_PER_RELATIVE_FLUX } from "@skyloom/survey";
import { largestGroup } from "../grouping.ts";
import type { FrameLosses } from "./frame-losses.ts";
import { POLYNOMIAL_SIZE, polynomialAt } from "./frame-terms.ts";
import type { LightCurves } from "./light-curves.ts";

/** An observation's variance is `errorFactor * instMagErr² + extraVariance`, by frame. */
export interface FrameNoise {
  readonly errorFactor: Float64Array;
  readonly extraVariance: Float64Array;
}

const OUTLIER_SIGMA = 4;
/** In the test for variables, no one observation counts for more than this many sigma. */
const VARIABILITY_CAP_SIGMA = 3;
/** A star varies when its capped chi-squared is this many standard deviations too large. */
const VARIABILITY_SIGMA = 6;

/** Each light curve's robust mean under a calibration. The arrays are used again by every `update`. */
export class MeanStars {
  /** By curve. NaN for an empty curve. */
  readonly mag: Float64Array;
  /** By curve: the sum of the weights of its observations. */
  readonly weight: Float64Array;
  readonly keptCount: Int32Array;
  /** By star. */
  readonly isVariable: Uint8Array;
  /** By observation: its calibrated magnitude less its curve's mean. */
  readonly residual: Float32Array;
  /** By observation: its inverse variance, or zero for an outlier. */
  readonly obsWeight: Float32Array;
  /** By observation: its residual in standard deviations. NaN when there is nothing to compare it with. */
  readonly pull: Float32Array;
  readonly #curves: LightCurves;
  readonly #zeroPoint: number;
  readonly #mags: Float64Array;
  readonly #variances: Float64Array;
  readonly #sorted: Float64Array;

  constructor(curves: LightCurves, zeroPoint: number) {
    const curveCount = curves.starts.length - 1;
    const longest = largestGroup(curves.starts);
    this.#curves = curves;
    this.#zeroPoint = zeroPoint;
    this.mag = new Float64Array(curveCount).fill(Number.NaN);
    this.weight = new Float64Array(curveCount);
    this.keptCount = new Int32Array(curveCount);
    this.isVariable = new Uint8Array(curves.starCount);
    this.residual = new Float32Array(curves.frame.length);
    this.obsWeight = new Float32Array(curves.frame.length);
    this.pull = new Float32Array(curves.frame.length);
    this.#mags = new Float64Array(longest);
    this.#variances = new Float64Array(longest);
    this.#sorted = new Float64Array(longest);
  }

  update(losses: FrameLosses, slopes: Float64Array, noise: FrameNoise): void {
    const { starCount, bandCount, starts } = this.#curves;
    for (let star = 0; star < starCount; star++) {
      for (let curve = star * bandCount; curve < (star + 1) * bandCount; curve++) {
        if (starts[curve + 1] === starts[curve]) continue;
        this.#calibrate(curve, losses, MAG_PER_RELATIVE_FLUX * slopes[curve], noise);
        this.#average(curve);
      }
      this.isVariable[star] = Number(this.#varies(starts[star * bandCount], starts[(star + 1) * bandCount]));
    }
  }

  /** Whether most of a curve's observations agree. Two that disagree leave no way to choose. */
  isConsistent(curve: number): boolean {
    const { starts } = this.#curves;
    return 2 * this.keptCount[curve] > starts[curve + 1] - starts[curve];
  }

  #calibrate(curve: number, losses: FrameLosses, magPerAngstrom: number, noise: FrameNoise): void {
    const { starts, frame, u, v, instMag, instMagErr } = this.#curves;
    const { polynomials, shiftAngstrom } = losses;
    const { errorFactor, extraVariance } = noise;
    const first = starts[curve];
    for (let i = first; i < starts[curve + 1]; i++) {
      const f = frame[i];
      const loss = polynomialAt(polynomials, f * POLYNOMIAL_SIZE, u[i], v[i]);
      this.#mags[i - first] = instMag[i] - loss + magPerAngstrom * shiftAngstrom[f];
      this.#variances[i - first] = errorFactor[f] * instMagErr[i] * instMagErr[i] + extraVariance[f];
    }
  }

  /** The weighted mean of the observations that agree with the median one. */
  #average(curve: number): void {
    const { obsWeight, residual, pull } = this;
    const [mags, variances] = [this.#mags, this.#variances];
    const first = this.#curves.starts[curve];
    const count = this.#curves.starts[curve + 1] - first;
    const middle = this.#middleObservation(count);
    let total = 0;
    let sum = 0;
    let kept = 0;
    for (let k = 0; k < count; k++) {
      const difference = mags[k] - mags[middle];
      const limit = OUTLIER_SIGMA ** 2 * (variances[k] + variances[middle] / Math.max(1, count / 2));
      const weight = difference * difference < limit ? Math.fround(1 / variances[k]) : 0;
      obsWeight[first + k] = weight;
      total += weight;
      sum += weight * difference;
      if (weight > 0) kept++;
    }
    const mean = mags[middle] + sum / total;
    for (let k = 0; k < count; k++) {
      const isKept = obsWeight[first + k] > 0;
      const variance = isKept ? variances[k] - 1 / total : variances[k] + 1 / total;
      residual[first + k] = mags[k] - mean;
      pull[first + k] = isKept && kept === 1 ? Number.NaN : (mags[k] - mean) / Math.sqrt(variance);
    }
    this.mag[curve] = mean + this.#zeroPoint;
    this.weight[curve] = total;
    this.keptCount[curve] = kept;
  }

  /** Of the two middle ones of an even number, the more precise. */
  #middleObservation(count: number): number {
    const mags = this.#mags;
    sortInto(this.#sorted, mags, count);
    const [lowMag, highMag] = [this.#sorted[(count - 1) >> 1], this.#sorted[count >> 1]];
    let best = -1;
    for (let k = 0; k < count; k++) {
      const isMiddle = mags[k] === lowMag || mags[k] === highMag;
      if (isMiddle && (best < 0 || this.#variances[k] < this.#variances[best])) best = k;
    }
    return best;
  }

  #varies(first: number, end: number): boolean {
    let chiSquare = 0;
    let count = 0;
    for (let i = first; i < end; i++) {
      if (Number.isNaN(this.pull[i])) continue;
      chiSquare += Math.min(this.pull[i] * this.pull[i], VARIABILITY_CAP_SIGMA ** 2);
      count++;
    }
    return chiSquare > count + VARIABILITY_SIGMA * Math.sqrt(2 * count);
  }
}

/** Most curves are short, and for those an insertion sort is several times faster than the built-in one. */
const MAX_INSERTION_SORT = 40;

function sortInto(sorted: Float64Array, values: Float64Array, count: number): void {
  if (count > MAX_INSERTION_SORT) {
    sorted.set(values.subarray(0, count));
    sorted.subarray(0, count).sort();
    return;
  }
  for (let k = 0; k < count; k++) {
    let at = k;
    for (; at > 0 && sorted[at - 1] > values[k]; at--) sorted[at] = sorted[at - 1];
    sorted[at] = values[k];
  }
}
