import { clamp } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";

export interface ChebyshevFieldJson {
  readonly bbox: Box;
  readonly coefficients: readonly (readonly number[])[];
}

/**
 * A smooth function over a box: the sum of `coefficients[j][i] T_i(u) T_j(v)`, where u and v run from -1 to 1
 * between the outer edges of the box. Beyond the edges it keeps the value at the edge.
 */
export class ChebyshevField {
  readonly bbox: Box;
  readonly coefficients: readonly (readonly number[])[];

  constructor({ x0, y0, width, height }: Box, coefficients: readonly ArrayLike<number>[]) {
    this.bbox = Object.freeze({ x0, y0, width, height });
    this.coefficients = Object.freeze(coefficients.map((row) => Object.freeze(Array.from(row))));
    Object.freeze(this);
  }

  /** The field that passes through `valueAt` at the Chebyshev nodes: exact for polynomials up to `order`. */
  static approximate(bbox: Box, order: number, valueAt: (x: number, y: number) => number): ChebyshevField {
    const angles = Array.from({ length: order + 1 }, (_, node) => (Math.PI * (node + 0.5)) / (order + 1));
    const xs = angles.map((angle) => bbox.x0 - 0.5 + (bbox.width * (1 + Math.cos(angle))) / 2);
    const ys = angles.map((angle) => bbox.y0 - 0.5 + (bbox.height * (1 + Math.cos(angle))) / 2);
    const alongX = ys.map((y) =>
      cosineTransform(
        xs.map((x) => valueAt(x, y)),
        angles,
      ),
    );
    const columns = angles.map((_, i) =>
      cosineTransform(
        alongX.map((row) => row[i]),
        angles,
      ),
    );
    return new ChebyshevField(
      bbox,
      angles.map((_, j) => columns.map((column) => column[j])),
    );
  }

  static fromJSON({ bbox, coefficients }: ChebyshevFieldJson): ChebyshevField {
    return new ChebyshevField(bbox, coefficients);
  }

  evaluate(x: number, y: number): number {
    const u = toUnitRange(x, this.bbox.x0, this.bbox.width);
    const alongY = this.coefficients.map((row) => sumSeries(row, u));
    return sumSeries(alongY, toUnitRange(y, this.bbox.y0, this.bbox.height));
  }

  /** Fills `values` with the field at (x0, y), (x0 + 1, y) and so on. */
  evaluateRow(x0: number, y: number, values: Float64Array): void {
    const v = toUnitRange(y, this.bbox.y0, this.bbox.height);
    const length = Math.max(...this.coefficients.map((row) => row.length));
    const alongX = Array.from({ length }, (_, i) =>
      sumSeries(
        this.coefficients.map((row) => row[i] ?? 0),
        v,
      ),
    );
    for (let i = 0; i < values.length; i++) {
      values[i] = sumSeries(alongX, toUnitRange(x0 + i, this.bbox.x0, this.bbox.width));
    }
  }

  /** The average over the box. */
  mean(): number {
    const average = (series: readonly number[]): number =>
      series.reduce((sum, term, n) => (n % 2 === 0 ? sum + term / (1 - n * n) : sum), 0);
    return average(this.coefficients.map(average));
  }

  scaled(factor: number): ChebyshevField {
    return new ChebyshevField(
      this.bbox,
      this.coefficients.map((row) => row.map((term) => term * factor)),
    );
  }

  toJSON(): ChebyshevFieldJson {
    return { bbox: this.bbox, coefficients: this.coefficients };
  }
}

function toUnitRange(position: number, first: number, length: number): number {
  return clamp((2 * (position - first + 0.5)) / length - 1, -1, 1);
}

/** Clenshaw's recurrence. */
function sumSeries(series: readonly number[], u: number): number {
  let next = 0;
  let afterNext = 0;
  for (let n = series.length - 1; n > 0; n--) {
    const current = series[n] + 2 * u * next - afterNext;
    afterNext = next;
    next = current;
  }
  return (series[0] ?? 0) + u * next - afterNext;
}

function cosineTransform(values: readonly number[], angles: readonly number[]): number[] {
  return angles.map((_, n) => {
    const sum = values.reduce((total, value, node) => total + value * Math.cos(n * angles[node]), 0);
    return ((n === 0 ? 1 : 2) * sum) / angles.length;
  });
}
