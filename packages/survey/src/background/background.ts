import { UserError } from "@skyloom/base";
import { findInterval, KernelModule, median, naturalSpline } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";
import { wasmBase64 } from "../generated/background-wasm.ts";

export interface BackgroundJson {
  /** The rising positions of the grid's columns and rows, in the pixels of the parent frame. */
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  /** The level at each point of the grid, row by row. */
  readonly values: readonly number[];
}

interface BackgroundKernels {
  addSplineRow(pixels: number, knots: number, width: number, a: number, b: number, c: number, d: number): void;
}

type Pixels = Box & { readonly image: Float32Array };

/** A smooth sky level: the natural bicubic spline through a grid of values. */
export class Background implements BackgroundJson {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  readonly values: readonly number[];
  readonly #alongRows: readonly ((x: number) => number)[];

  constructor({ xs, ys, values }: BackgroundJson) {
    if (values.length === 0 || values.length !== xs.length * ys.length || !values.every(Number.isFinite)) {
      throw new UserError(`a background on a ${xs.length} x ${ys.length} grid needs a finite value at each point.`);
    }
    this.xs = [...xs];
    this.ys = [...ys];
    this.values = [...values];
    this.#alongRows = ys.map((_, row) => naturalSpline(this.xs, values.slice(row * xs.length, (row + 1) * xs.length)));
  }

  static fromJSON(json: BackgroundJson): Background {
    return new Background(json);
  }

  toJSON(): BackgroundJson {
    return { xs: this.xs, ys: this.ys, values: this.values };
  }

  /** The median level over the frame. */
  get level(): number {
    return median(this.values);
  }

  at(x: number, y: number): number {
    return this.#alongColumn(x)(y);
  }

  /** Subtracts the level from each pixel, in place. */
  subtractFrom(pixels: Pixels): void {
    this.#addScaled(pixels, -1);
  }

  /** Adds the level to each pixel, in place. */
  addTo(pixels: Pixels): void {
    this.#addScaled(pixels, 1);
  }

  #alongColumn(x: number): (y: number) => number {
    const levels = this.#alongRows.map((alongRow) => alongRow(x));
    return naturalSpline(this.ys, levels);
  }

  /** Between two rows of the grid the spline is a cubic in y, so four evenly spaced rows give all the others. */
  #addScaled({ image, x0, y0, width, height }: Pixels, scale: number): void {
    const { kernels, arrays } = new KernelModule<BackgroundKernels>(wasmBase64).instantiate({
      row: [Float32Array, width],
      knots: [Float32Array, 4 * width],
    });
    const across = cubicPieces(this.xs, x0, width);
    const down = cubicPieces(this.ys, y0, height);
    const { weights } = down;
    const columns = across.knots.map((x) => this.#alongColumn(x));
    for (let row = 0; row < height; row++) {
      const firstKnot = down.firstKnots[row];
      for (let knot = 0; knot < 4 && firstKnot !== down.firstKnots[row - 1]; knot++) {
        const levels = Float64Array.from(columns, (column) => scale * column(down.knots[firstKnot + knot]));
        interpolateRow(levels, across, arrays.knots.subarray(knot * width));
      }
      arrays.row.set(image.subarray(row * width, (row + 1) * width));
      kernels.addSplineRow(
        arrays.row.byteOffset,
        arrays.knots.byteOffset,
        width,
        weights[4 * row],
        weights[4 * row + 1],
        weights[4 * row + 2],
        weights[4 * row + 3],
      );
      image.set(arrays.row, row * width);
    }
  }
}

/** A spline along one axis as cubics, each through four evenly spaced knots, with every pixel's four weights. */
interface CubicPieces {
  readonly knots: readonly number[];
  readonly firstKnots: Int32Array;
  readonly weights: Float64Array;
}

function cubicPieces(nodes: readonly number[], first: number, count: number): CubicPieces {
  const edges = [Math.min(first, nodes[0]) - 1, ...nodes, Math.max(first + count, nodes[nodes.length - 1] + 1)];
  const knots = edges.flatMap((edge, i) =>
    i + 1 < edges.length ? [0, 1, 2].map((k) => edge + (k * (edges[i + 1] - edge)) / 3) : [edge],
  );
  const firstKnots = new Int32Array(count);
  const weights = new Float64Array(4 * count);
  for (let pixel = 0; pixel < count; pixel++) {
    const piece = findInterval(edges, first + pixel);
    const t = (3 * (first + pixel - edges[piece])) / (edges[piece + 1] - edges[piece]);
    firstKnots[pixel] = 3 * piece;
    weights[4 * pixel] = (-(t - 1) * (t - 2) * (t - 3)) / 6;
    weights[4 * pixel + 1] = (t * (t - 2) * (t - 3)) / 2;
    weights[4 * pixel + 2] = (-t * (t - 1) * (t - 3)) / 2;
    weights[4 * pixel + 3] = (t * (t - 1) * (t - 2)) / 6;
  }
  return { knots, firstKnots, weights };
}

function interpolateRow(levels: Float64Array, { firstKnots, weights }: CubicPieces, row: Float32Array): void {
  for (let pixel = 0; pixel < firstKnots.length; pixel++) {
    let sum = 0;
    for (let k = 0; k < 4; k++) sum += weights[4 * pixel + k] * levels[firstKnots[pixel] + k];
    row[pixel] = sum;
  }
}
