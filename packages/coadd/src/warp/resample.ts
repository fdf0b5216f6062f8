import { KernelModule } from "@skyloom/numeric";
import { type Box, boxCenter, copyRegion, Exposure, MaskPlane, type PhotoCalib } from "@skyloom/survey";
import { wasmBase64 } from "../generated/warp-wasm.ts";
import { lanczosTable, PHASE_COUNT } from "./lanczos.ts";
import { mappedArea, type PixelMapping } from "./outline.ts";

/** The mapping is computed at nodes this far apart, and is linear between them. */
const NODE_SPACING = 32;
/** Output pixels up to this much wider than the input's sample it well enough. Wider ones are subdivided. */
export const MAX_STEP = 1.1;

interface WarpKernels {
  setSource(image: number, variance: number, mask: number, width: number, height: number): void;
  fillHoles(noDataBit: number): void;
  setWeights(table: number, phaseCount: number): void;
  setOutputRow(image: number, variance: number, mask: number, noDataBit: number): void;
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

function loadKernel(source: Exposure, sourceBox: Box, rowLength: number) {
  const size = sourceBox.width * sourceBox.height;
  const instance = new KernelModule<WarpKernels>(wasmBase64).instantiate({
    image: [Float32Array, size],
    variance: [Float32Array, size],
    mask: [Uint16Array, size],
    weights: [Float32Array, lanczosTable().length],
    rowImage: [Float32Array, rowLength],
    rowVariance: [Float32Array, rowLength],
    rowMask: [Uint16Array, rowLength],
  });
  const { kernels, arrays } = instance;
  copyRegion(source.image, source, arrays.image, sourceBox, sourceBox);
  copyRegion(source.variance, source, arrays.variance, sourceBox, sourceBox);
  copyRegion(source.mask, source, arrays.mask, sourceBox, sourceBox);
  arrays.weights.set(lanczosTable());
  const { image, variance, mask, weights, rowImage, rowVariance, rowMask } = arrays;
  kernels.setSource(image.byteOffset, variance.byteOffset, mask.byteOffset, sourceBox.width, sourceBox.height);
  kernels.fillHoles(MaskPlane.NO_DATA);
  kernels.setWeights(weights.byteOffset, PHASE_COUNT);
  kernels.setOutputRow(rowImage.byteOffset, rowVariance.byteOffset, rowMask.byteOffset, MaskPlane.NO_DATA);
  return instance;
}

/** The source area of one output pixel, in each cell between two rows of nodes. */
function cellAreas(lower: readonly Node[], upper: readonly Node[]): number[] {
  return lower.slice(1).map((lowerRight, cell) => {
    const rising = { x: upper[cell + 1].x - lower[cell].x, y: upper[cell + 1].y - lower[cell].y };
    const falling = { x: lowerRight.x - upper[cell].x, y: lowerRight.y - upper[cell].y };
    return Math.abs(rising.x * falling.y - rising.y * falling.x) / (2 * NODE_SPACING ** 2);
  });
}

const between = (a: Node, b: Node, t: number): Node => ({
  x: a.x + t * (b.x - a.x),
  y: a.y + t * (b.y - a.y),
  scale: a.scale + t * (b.scale - a.scale),
});

/** Nodes lie on multiples of their spacing, so overlapping boxes get the same values where they overlap. */
const nodeBefore = (position: number): number => Math.floor(position / NODE_SPACING) * NODE_SPACING;

function interpolate(source: Exposure, { sourceBox, box, toSource, photoCalib }: Resampling, area: number): Exposure {
  const { kernels, arrays } = loadKernel(source, sourceBox, box.width);
  const result = new Exposure(box);
  const [firstX, endX, endY] = [nodeBefore(box.x0), box.x0 + box.width, box.y0 + box.height];
  const nodeRow = (y: number): Node[] =>
    Array.from({ length: Math.ceil((endX - firstX) / NODE_SPACING) + 1 }, (_, index) => {
      const at = toSource(firstX + index * NODE_SPACING, y);
      return { x: at.x - sourceBox.x0, y: at.y - sourceBox.y0, scale: photoCalib.getLocalCalibration(at) };
    });

  let upper = nodeRow(nodeBefore(box.y0));
  for (let nodeY = nodeBefore(box.y0); nodeY < endY; nodeY += NODE_SPACING) {
    const lower = upper;
    upper = nodeRow(nodeY + NODE_SPACING);
    const areas = cellAreas(lower, upper);
    for (let y = Math.max(nodeY, box.y0); y < Math.min(nodeY + NODE_SPACING, endY); y++) {
      const t = (y - nodeY) / NODE_SPACING;
      for (let cell = 0; cell < areas.length; cell++) {
        const [left, right] = [between(lower[cell], upper[cell], t), between(lower[cell + 1], upper[cell + 1], t)];
        const cellX = firstX + cell * NODE_SPACING;
        const startX = Math.max(cellX, box.x0);
        const first = between(left, right, (startX - cellX) / NODE_SPACING);
        // Far outside a frame its distortion can fold the mapping. A position of NaN gives no data.
        const isSound = areas[cell] > area / 2 && areas[cell] < 2 * area;
        kernels.warpRun(
          startX - box.x0,
          Math.min(cellX + NODE_SPACING, endX) - startX,
          isSound ? first.x : Number.NaN,
          first.y,
          first.scale,
          (right.x - left.x) / NODE_SPACING,
          (right.y - left.y) / NODE_SPACING,
          (right.scale - left.scale) / NODE_SPACING,
          areas[cell],
        );
      }
      const rowStart = (y - box.y0) * box.width;
      result.image.set(arrays.rowImage, rowStart);
      result.variance.set(arrays.rowVariance, rowStart);
      result.mask.set(arrays.rowMask, rowStart);
    }
  }
  return result;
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
