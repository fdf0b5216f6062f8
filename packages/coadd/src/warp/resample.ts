import { KernelModule } from "@skyloom/numeric";
import { type Box, boxCenter, copyRegion, Exposure, intersectBoxes, MaskPlane, type PhotoCalib } from "@skyloom/survey";
import { wasmBase64 } from "../generated/warp-wasm.ts";
import { lanczosTable, PHASE_COUNT } from "./lanczos.ts";
import { mappedArea, type PixelMapping } from "./outline.ts";

/** The mapping is computed at nodes this far apart, and is linear between them. */
const NODE_SPACING = 32;
/** Output pixels up to this much wider than the input's sample it well enough. Wider ones are subdivided. */
export const MAX_STEP = 1.1;
const CACHE_LINE_PIXELS = 16;

interface WarpKernels {
  setSource(image: number, variance: number, mask: number, width: number, height: number, stride: number): void;
  fillHoles(noDataBit: number): void;
  setWeights(table: number, phaseCount: number): void;
  setOutput(image: number, variance: number, mask: number, noDataBit: number): void;
  warpRun(...run: [start: number, count: number, ...valuesStepsAndArea: number[]]): void;
}

export interface Resampling {
  /** The pixels of the source that are needed. */
  readonly sourceBox: Box;
  /** The pixels to fill. */
  readonly box: Box;
  readonly toSource: PixelMapping;
  /** Scales the source's counts. */
  readonly photoCalib: PhotoCalib;
}

/** A position in the kernel's copy of the source, and the flux scale there. */
interface Node {
  readonly x: number;
  readonly y: number;
  readonly scale: number;
}

/** A kernel with its own copy of the source, and room for one band of output rows. */
function loadKernel(source: Exposure, sourceBox: Box, bandSize: number) {
  // An odd number of cache lines in a row keeps the rows under the kernel from evicting one another.
  const stored = { ...sourceBox, width: CACHE_LINE_PIXELS * (Math.ceil(sourceBox.width / CACHE_LINE_PIXELS) | 1) };
  const size = stored.width * stored.height;
  const instance = new KernelModule<WarpKernels>(wasmBase64).instantiate({
    image: [Float32Array, size],
    variance: [Float32Array, size],
    mask: [Uint16Array, size],
    weights: [Float32Array, lanczosTable().length],
    bandImage: [Float32Array, bandSize],
    bandVariance: [Float32Array, bandSize],
    bandMask: [Uint16Array, bandSize],
  });
  const { kernels, arrays } = instance;
  const { image, variance, mask, weights, bandImage, bandVariance, bandMask } = arrays;
  copyRegion(source.image, source, image, stored, sourceBox);
  copyRegion(source.variance, source, variance, stored, sourceBox);
  copyRegion(source.mask, source, mask, stored, sourceBox);
  weights.set(lanczosTable());
  const { width, height } = sourceBox;
  kernels.setSource(image.byteOffset, variance.byteOffset, mask.byteOffset, width, height, stored.width);
  kernels.fillHoles(MaskPlane.NO_DATA);
  kernels.setWeights(weights.byteOffset, PHASE_COUNT);
  kernels.setOutput(bandImage.byteOffset, bandVariance.byteOffset, bandMask.byteOffset, MaskPlane.NO_DATA);
  return instance;
}

/** The square between four nodes: lower left, lower right, upper left and upper right. */
interface Cell extends Box {
  readonly corners: readonly [Node, Node, Node, Node];
}

/** The source area of one output pixel. */
function areaOf({ corners: [lowerLeft, lowerRight, upperLeft, upperRight] }: Cell): number {
  const rising = { x: upperRight.x - lowerLeft.x, y: upperRight.y - lowerLeft.y };
  const falling = { x: lowerRight.x - upperLeft.x, y: lowerRight.y - upperLeft.y };
  return Math.abs(rising.x * falling.y - rising.y * falling.x) / (2 * NODE_SPACING ** 2);
}

const between = (a: Node, b: Node, t: number): Node => ({
  x: a.x + t * (b.x - a.x),
  y: a.y + t * (b.y - a.y),
  scale: a.scale + t * (b.scale - a.scale),
});

/** Nodes lie on multiples of their spacing, so overlapping boxes get the same values where they overlap. */
const nodeBefore = (position: number): number => Math.floor(position / NODE_SPACING) * NODE_SPACING;

/** Fills the part of a band that a cell covers. Cell by cell, the source stays in the cache however it is turned. */
function warpCell(kernels: WarpKernels, cell: Cell, band: Box, usualArea: number): void {
  const part = intersectBoxes(cell, band);
  if (!part) return;
  const area = areaOf(cell);
  // Far outside a frame its distortion can fold the mapping. A position of NaN gives no data.
  const isSound = area > usualArea / 2 && area < 2 * usualArea;
  const [lowerLeft, lowerRight, upperLeft, upperRight] = cell.corners;
  for (let y = part.y0; y < part.y0 + part.height; y++) {
    const left = between(lowerLeft, upperLeft, (y - cell.y0) / NODE_SPACING);
    const right = between(lowerRight, upperRight, (y - cell.y0) / NODE_SPACING);
    const first = between(left, right, (part.x0 - cell.x0) / NODE_SPACING);
    kernels.warpRun(
      (y - band.y0) * band.width + part.x0 - band.x0,
      part.width,
      isSound ? first.x : Number.NaN,
      first.y,
      first.scale,
      (right.x - left.x) / NODE_SPACING,
      (right.y - left.y) / NODE_SPACING,
      (right.scale - left.scale) / NODE_SPACING,
      area,
    );
  }
}

function interpolate(source: Exposure, { sourceBox, box, toSource, photoCalib }: Resampling, area: number): Exposure {
  const { kernels, arrays } = loadKernel(source, sourceBox, NODE_SPACING * box.width);
  const result = new Exposure(box);
  const firstX = nodeBefore(box.x0);
  const cellCount = Math.ceil((box.x0 + box.width - firstX) / NODE_SPACING);
  const nodeRow = (y: number): Node[] =>
    Array.from({ length: cellCount + 1 }, (_, index) => {
      const at = toSource(firstX + index * NODE_SPACING, y);
      return { x: at.x - sourceBox.x0, y: at.y - sourceBox.y0, scale: photoCalib.getLocalCalibration(at) };
    });

  let upper = nodeRow(nodeBefore(box.y0));
  for (let y0 = nodeBefore(box.y0); ; y0 += NODE_SPACING) {
    const band = intersectBoxes(box, { x0: box.x0, y0, width: box.width, height: NODE_SPACING });
    if (!band) return result;
    const lower = upper;
    upper = nodeRow(y0 + NODE_SPACING);
    for (let index = 0; index < cellCount; index++) {
      const corners = [lower[index], lower[index + 1], upper[index], upper[index + 1]] as const;
      const x0 = firstX + index * NODE_SPACING;
      warpCell(kernels, { x0, y0, width: NODE_SPACING, height: NODE_SPACING, corners }, band, area);
    }
    copyRegion(arrays.bandImage, band, result.image, box, band);
    copyRegion(arrays.bandVariance, band, result.variance, box, band);
    copyRegion(arrays.bandMask, band, result.mask, box, band);
  }
}

/** Adds up blocks of `factor` x `factor` pixels. */
function sumBlocks(fine: Exposure, box: Box, factor: number): Exposure {
  const result = new Exposure(box);
  for (let y = 0; y < fine.height; y++) {
    const rowStart = Math.floor(y / factor) * box.width;
    for (let x = 0; x < fine.width; x++) {
      const [from, to] = [y * fine.width + x, rowStart + Math.floor(x / factor)];
      result.image[to] += fine.image[from];
      result.variance[to] += fine.variance[from];
      result.mask[to] |= fine.mask[from];
    }
  }
  return result;
}

/** The number of samples, along each axis, that an output pixel of this many source pixels is made from. */
export const subdivisionFor = (area: number): number => Math.ceil(Math.sqrt(area) / MAX_STEP);

/**
 * The source's planes on other pixels, in nJy, with flux conserved.
 *
 * Interpolation makes neighbouring pixels share their noise, so that each alone scatters less while their sum scatters
 * as before. The variance given here is that of the sum: summing it over a source gives that source's true error.
 */
export function resample(source: Exposure, resampling: Resampling): Exposure {
  const { box, toSource } = resampling;
  const area = mappedArea(toSource, boxCenter(box).x, boxCenter(box).y);
  const factor = subdivisionFor(area);
  if (factor === 1) return interpolate(source, resampling, area);

  const fineBox = { x0: factor * box.x0, y0: factor * box.y0, width: factor * box.width, height: factor * box.height };
  const fineToSource: PixelMapping = (x, y) => toSource((x + 0.5) / factor - 0.5, (y + 0.5) / factor - 0.5);
  const fine = interpolate(source, { ...resampling, box: fineBox, toSource: fineToSource }, area / factor ** 2);
  return sumBlocks(fine, box, factor);
}
