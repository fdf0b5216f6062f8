import { largestGroup } from "../grouping.ts";
import { POLYNOMIAL_SIZE, polynomialAt, THIRD } from "./frame-terms.ts";
import type { LightCurves } from "./light-curves.ts";
import type { MeanStars } from "./mean-stars.ts";

/** What the references say of each curve. The weight is zero where there is none, or it is rejected. */
export interface ReferencePulls {
  readonly weight: Float64Array;
  /** The reference's magnitude less the curve's mean. */
  readonly offset: Float64Array;
}

/**
 * The normal equations of the observations, with every star's magnitude eliminated. For a given calibration a
 * star's best magnitude is its weighted mean, so the Schur complement is applied by taking that mean out of each
 * light curve. No matrix is formed, and the cost is linear in the number of observations.
 */
export class StarEquations {
  /** For each frame: the weight of its observations, less their own share in their stars' means. */
  readonly frameWeights: Float64Array;
  /** For each frame: how many of its observations are compared with something. */
  readonly frameCounts: Int32Array;
  /** The curves that take part. */
  readonly members: Int32Array;
  readonly #curves: LightCurves;
  readonly #stars: MeanStars;
  readonly #references: ReferencePulls;
  readonly #values: Float64Array;

  constructor(
    frameCount: number,
    curves: LightCurves,
    stars: MeanStars,
    members: Int32Array,
    references: ReferencePulls,
  ) {
    this.#curves = curves;
    this.#stars = stars;
    this.#references = references;
    this.#values = new Float64Array(largestGroup(curves.starts));
    this.members = members;
    this.frameWeights = new Float64Array(frameCount);
    this.frameCounts = new Int32Array(frameCount);
    const { starts, frame } = curves;
    const { obsWeight } = stars;
    for (let k = 0; k < members.length; k++) {
      const total = this.#totalWeight(members[k]);
      for (let i = starts[members[k]]; i < starts[members[k] + 1]; i++) {
        this.frameWeights[frame[i]] += obsWeight[i] * (1 - obsWeight[i] / total);
        if (obsWeight[i] > 0) this.frameCounts[frame[i]]++;
      }
    }
  }

  /** The weighted moments of the residuals on each frame: the right-hand side. */
  residualMoments(): Float64Array {
    const { residual } = this.#stars;
    return this.#momentsOf(
      (observation) => residual[observation],
      (curve) => this.#references.offset[curve],
    );
  }

  /** The right-hand side that pure noise would give. */
  noiseMoments(unitNormal: () => number): Float64Array {
    const noiseOf = (weight: number): number => (weight > 0 ? unitNormal() / Math.sqrt(weight) : 0);
    return this.#momentsOf(
      (observation) => noiseOf(this.#stars.obsWeight[observation]),
      (curve) => noiseOf(this.#references.weight[curve]),
    );
  }

  /** The normal matrix times a polynomial for each frame. */
  multiply(polynomials: Float64Array, moments: Float64Array): void {
    const { starts, frame, u, v } = this.#curves;
    const { obsWeight } = this.#stars;
    const { members } = this;
    const values = this.#values;
    moments.fill(0);
    for (let k = 0; k < members.length; k++) {
      const curve = members[k];
      const first = starts[curve];
      const end = starts[curve + 1];
      let sum = 0;
      for (let i = first; i < end; i++) {
        const value = polynomialAt(polynomials, frame[i] * POLYNOMIAL_SIZE, u[i], v[i]);
        values[i - first] = value;
        sum += obsWeight[i] * value;
      }
      this.#addMoments(first, end, sum / this.#totalWeight(curve), moments);
    }
  }

  #momentsOf(observedOf: (observation: number) => number, referenceOf: (curve: number) => number): Float64Array {
    const { starts } = this.#curves;
    const { obsWeight } = this.#stars;
    const moments = new Float64Array(this.frameWeights.length * POLYNOMIAL_SIZE);
    for (let k = 0; k < this.members.length; k++) {
      const curve = this.members[k];
      let sum = this.#references.weight[curve] * referenceOf(curve);
      for (let i = starts[curve]; i < starts[curve + 1]; i++) {
        const value = observedOf(i);
        this.#values[i - starts[curve]] = value;
        sum += obsWeight[i] * value;
      }
      this.#addMoments(starts[curve], starts[curve + 1], sum / this.#totalWeight(curve), moments);
    }
    return moments;
  }

  #addMoments(first: number, end: number, mean: number, moments: Float64Array): void {
    const { frame, u: us, v: vs } = this.#curves;
    const { obsWeight } = this.#stars;
    const values = this.#values;
    for (let i = first; i < end; i++) {
      const weighted = obsWeight[i] * (values[i - first] - mean);
      const at = frame[i] * POLYNOMIAL_SIZE;
      const u = us[i];
      const v = vs[i];
      moments[at] += weighted;
      moments[at + 1] += weighted * u;
      moments[at + 2] += weighted * v;
      moments[at + 3] += weighted * (u * u - THIRD);
      moments[at + 4] += weighted * u * v;
      moments[at + 5] += weighted * (v * v - THIRD);
    }
  }

  #totalWeight(curve: number): number {
    return this.#stars.weight[curve] + this.#references.weight[curve];
  }
}
