import { KernelModule } from "@skyloom/numeric";
import { type Box, copyRegion, type Exposure, MaskPlane } from "@skyloom/survey";
import { wasmBase64 } from "../generated/warp-wasm.ts";
import { lanczosTable } from "./lanczos.ts";

/** Images are warped in tiles of this side, whose pixels stay in the processor's cache however they are turned. */
export const TILE_SIZE = 192;

interface WarpKernels {
  setArrays(...addressesAndNoDataBit: number[]): void;
  prepareSource(width: number, height: number): void;
  warpRun(
    start: number,
    count: number,
    firstX: number,
    firstY: number,
    firstScale: number,
    stepX: number,
    stepY: number,
    stepScale: number,
    area: number,
  ): void;
}

function instantiate(sourceSize: number) {
  const table = lanczosTable();
  const instance = new KernelModule<WarpKernels>(wasmBase64).instantiate({
    image: [Float32Array, sourceSize],
    variance: [Float32Array, sourceSize],
    mask: [Uint16Array, sourceSize],
    weights: [Float32Array, table.length],
    tileImage: [Float32Array, TILE_SIZE ** 2],
    tileVariance: [Float32Array, TILE_SIZE ** 2],
    tileMask: [Uint16Array, TILE_SIZE ** 2],
  });
  instance.arrays.weights.set(table);
  instance.kernels.setArrays(...Object.values(instance.arrays).map((array) => array.byteOffset), MaskPlane.NO_DATA);
  return instance;
}

let shared: ReturnType<typeof instantiate> | undefined;

/**
 * Fills a tile of `result` from a box of `source`. `fill` must cover the tile with runs; their starts count from the
 * tile's first pixel, and their positions from the box's.
 */
export function warpTile(
  source: Exposure,
  sourceBox: Box,
  result: Exposure,
  tile: Box,
  fill: (warpRun: WarpKernels["warpRun"]) => void,
): void {
  const size = sourceBox.width * sourceBox.height;
  if (!shared || shared.arrays.image.length < size) shared = instantiate(Math.max(size, 3 * TILE_SIZE ** 2));
  const { kernels, arrays } = shared;
  copyRegion(source.image, source, arrays.image, sourceBox, sourceBox);
  copyRegion(source.variance, source, arrays.variance, sourceBox, sourceBox);
  copyRegion(source.mask, source, arrays.mask, sourceBox, sourceBox);
  kernels.prepareSource(sourceBox.width, sourceBox.height);
  fill(kernels.warpRun);
  copyRegion(arrays.tileImage, tile, result.image, result, tile);
  copyRegion(arrays.tileVariance, tile, result.variance, result, tile);
  copyRegion(arrays.tileMask, tile, result.mask, result, tile);
}
