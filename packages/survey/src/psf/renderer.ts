import { KernelModule } from "@skyloom/numeric";
import { wasmBase64 } from "../generated/psf-wasm.ts";
import { gridSide, interpolationWeights, type SampleGrid, TAPS, TAPS_BEFORE } from "./sample-grid.ts";

interface PsfKernels {
  combinePlanes(
    planes: number,
    planeSide: number,
    terms: number,
    termCount: number,
    left: number,
    top: number,
    side: number,
    combined: number,
  ): void;
  samplePixels(
    combined: number,
    side: number,
    step: number,
    weights: number,
    size: number,
    line: number,
    pixels: number,
  ): void;
}

/**
 * Draws a star that lies (dx, dy) from the centre of the middle pixel, each within half a pixel, given the spatial
 * terms at its position. The pixels are overwritten by the next call.
 */
export type PsfRenderer = (terms: Float64Array, dx: number, dy: number, radius: number) => Float32Array;

export function createRenderer(grid: SampleGrid, planes: readonly Float32Array[]): PsfRenderer {
  const step = grid.oversampling;
  const side = gridSide(grid);
  const margin = TAPS / 2 + step;
  const paddedSide = side + 2 * margin;
  const { kernels, arrays } = new KernelModule<PsfKernels>(wasmBase64).instantiate({
    planes: [Float32Array, planes.length * paddedSide ** 2],
    terms: [Float32Array, planes.length],
    weights: [Float32Array, 2 * TAPS],
    combined: [Float32Array, paddedSide ** 2],
    line: [Float32Array, paddedSide],
    pixels: [Float32Array, (2 * grid.radius + 1) ** 2],
  });
  planes.forEach((plane, term) => {
    for (let row = 0; row < side; row++) {
      const start = (term * paddedSide + margin + row) * paddedSide + margin;
      arrays.planes.set(plane.subarray(row * side, (row + 1) * side), start);
    }
  });
  const [planesAt, termsAt, weightsAt] = [arrays.planes.byteOffset, arrays.terms.byteOffset, arrays.weights.byteOffset];
  const [combinedAt, lineAt, pixelsAt] = [arrays.combined.byteOffset, arrays.line.byteOffset, arrays.pixels.byteOffset];

  return (terms, dx, dy, radius) => {
    const u = margin + (grid.radius - radius - dx) * step;
    const v = margin + (grid.radius - radius - dy) * step;
    interpolationWeights(u - Math.floor(u), arrays.weights);
    interpolationWeights(v - Math.floor(v), arrays.weights, TAPS);
    arrays.terms.set(terms);
    const size = 2 * radius + 1;
    const window = 2 * radius * step + TAPS;
    const left = Math.floor(u) - TAPS_BEFORE;
    const top = Math.floor(v) - TAPS_BEFORE;
    kernels.combinePlanes(planesAt, paddedSide, termsAt, planes.length, left, top, window, combinedAt);
    kernels.samplePixels(combinedAt, window, step, weightsAt, size, lineAt, pixelsAt);
    return arrays.pixels.subarray(0, size * size);
  };
}
