import { dot } from "@skyloom/numeric";

export interface SymmetricSystem {
  /** Writes the matrix times `vector` into `product`. */
  multiply(vector: Float64Array, product: Float64Array): void;
  /** The matrix's diagonal, or something near it. */
  readonly diagonal: Float64Array;
}

/** Progress is judged over this many iterations, since a single one can stall. */
const WINDOW = 6;
/** A residual that has shrunk to this share of its first square is rounding error. */
const ROUNDING = 1e-22;
const MAX_ITERATIONS = 1000;

/**
 * Solves normal equations by conjugate gradients, preconditioned by the diagonal. It stops when chi-squared falls
 * by less than `tolerance` over the window: what is left is then small beside the statistical error of every mode.
 */
export function conjugateGradient(system: SymmetricSystem, rhs: Float64Array, tolerance: number): Float64Array {
  const { diagonal } = system;
  const solution = new Float64Array(rhs.length);
  const residual = rhs.slice();
  const direction = rhs.map((value, i) => value / diagonal[i]);
  const product = new Float64Array(rhs.length);
  const gains: number[] = [];
  const firstSize = dot(residual, direction);
  let size = firstSize;

  while (gains.length < MAX_ITERATIONS) {
    system.multiply(direction, product);
    const curvature = dot(direction, product);
    if (!(curvature > 0 && size > ROUNDING * firstSize)) break;
    const step = size / curvature;
    let nextSize = 0;
    for (let i = 0; i < rhs.length; i++) {
      solution[i] += step * direction[i];
      residual[i] -= step * product[i];
      nextSize += (residual[i] * residual[i]) / diagonal[i];
    }
    gains.push(step * size);
    if (gains.length >= WINDOW && gains.slice(-WINDOW).reduce((sum, gain) => sum + gain) < tolerance) break;
    for (let i = 0; i < rhs.length; i++) direction[i] = residual[i] / diagonal[i] + (nextSize / size) * direction[i];
    size = nextSize;
  }
  return solution;
}
