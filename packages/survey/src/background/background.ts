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
    const columns = Array.from({ length: width }, (_, column) => this.#alongColumn(x0 + column));
    const edges = [Math.min(y0, this.ys[0]) - 1, ...this.ys, Math.max(y0 + height, this.ys[this.ys.length - 1] + 1)];
    let loaded = -1;
    for (let row = 0; row < height; row++) {
      const piece = findInterval(edges, y0 + row);
      const spacing = (edges[piece + 1] - edges[piece]) / 3;
      if (piece !== loaded) tabulateKnots(arrays.knots, columns, edges[piece], spacing, scale);
      loaded = piece;
      const t = (y0 + row - edges[piece]) / spacing;
      const a = (-(t - 1) * (t - 2) * (t - 3)) / 6;
      const b = (t * (t - 2) * (t - 3)) / 2;
      const c = (-t * (t - 1) * (t - 3)) / 2;
      arrays.row.set(image.subarray(row * width, (row + 1) * width));
      kernels.addSplineRow(arrays.row.byteOffset, arrays.knots.byteOffset, width, a, b, c, 1 - a - b - c);
      image.set(arrays.row, row * width);
    }
  }
}

function tabulateKnots(
  knots: Float32Array,
  columns: readonly ((y: number) => number)[],
  firstY: number,
  spacing: number,
  scale: number,
): void {
  for (let column = 0; column < columns.length; column++) {
    for (let knot = 0; knot < 4; knot++) {
      knots[knot * columns.length + column] = scale * columns[column](firstY + knot * spacing);
    }
  }
}
