/** A pivot that has lost this much of its diagonal element is rounding error: the matrix is singular. */
const SINGULAR_FRACTION = 1e-13;

/** The factor L of a symmetric positive-definite matrix A = L Lᵀ. Matrices are flat and row-major. */
export class Cholesky {
  readonly #lower: Float64Array;
  readonly size: number;

  private constructor(lower: Float64Array, size: number) {
    this.#lower = lower;
    this.size = size;
  }

  /** Reads only the lower triangle. Gives `undefined` if the matrix is singular or not positive definite. */
  static factor(matrix: ArrayLike<number>, size: number): Cholesky | undefined {
    const lower = new Float64Array(size * size);
    for (let i = 0; i < size; i++) {
      const row = i * size;
      for (let j = 0; j < i; j++) {
        lower[row + j] = (matrix[row + j] - dotRows(lower, row, j * size, j)) / lower[j * size + j];
      }
      const pivot = matrix[row + i] - dotRows(lower, row, row, i);
      if (!(pivot > SINGULAR_FRACTION * matrix[row + i] && pivot > 0)) return undefined;
      lower[row + i] = Math.sqrt(pivot);
    }
    return new Cholesky(lower, size);
  }

  /** The x for which A x = `rhs`. */
  solve(rhs: ArrayLike<number>): Float64Array {
    const { size } = this;
    const lower = this.#lower;
    const x = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      let sum = rhs[i];
      for (let k = 0; k < i; k++) sum -= lower[i * size + k] * x[k];
      x[i] = sum / lower[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      const value = x[i] / lower[i * size + i];
      x[i] = value;
      for (let k = 0; k < i; k++) x[k] -= lower[i * size + k] * value;
    }
    return x;
  }

  inverse(): Float64Array {
    const { size } = this;
    const inverse = new Float64Array(size * size);
    const unit = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      unit[i] = 1;
      inverse.set(this.solve(unit), i * size);
      unit[i] = 0;
    }
    return inverse;
  }
}

function dotRows(matrix: Float64Array, first: number, second: number, length: number): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 1 < length; k += 2) {
    even += matrix[first + k] * matrix[second + k];
    odd += matrix[first + k + 1] * matrix[second + k + 1];
  }
  if (k < length) even += matrix[first + k] * matrix[second + k];
  return even + odd;
}
