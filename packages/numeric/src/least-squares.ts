import { Cholesky } from "./cholesky.ts";

export interface LinearFit {
  readonly coefficients: Float64Array;
  /** The covariance of the coefficients, row-major, if the weights were inverse variances. */
  covariance(): Float64Array;
}

/** Weighted linear least squares by the normal equations, built one observation at a time. */
export class LeastSquares {
  readonly #normal: Float64Array;
  readonly #rhs: Float64Array;
  readonly size: number;

  constructor(size: number) {
    this.size = size;
    this.#normal = new Float64Array(size * size);
    this.#rhs = new Float64Array(size);
  }

  /** Adds the observation `terms · coefficients = value`. Its weight is an inverse variance. */
  add(terms: ArrayLike<number>, value: number, weight = 1): void {
    const { size } = this;
    const normal = this.#normal;
    for (let i = 0; i < size; i++) {
      const weighted = weight * terms[i];
      if (weighted === 0) continue;
      this.#rhs[i] += weighted * value;
      for (let j = 0; j <= i; j++) normal[i * size + j] += weighted * terms[j];
    }
  }

  /** Pulls one coefficient toward `value`, with a Gaussian prior of width `sigma`. */
  addPrior(index: number, value: number, sigma: number): void {
    this.#normal[index * this.size + index] += 1 / sigma ** 2;
    this.#rhs[index] += value / sigma ** 2;
  }

  /** Gives `undefined` if the observations do not determine every coefficient. */
  solve(): LinearFit | undefined {
    const factor = Cholesky.factor(this.#normal, this.size);
    return factor && { coefficients: factor.solve(this.#rhs), covariance: () => factor.inverse() };
  }
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
