import { type Box, boxCenter, Exposure, growBox, intersectBoxes, type PhotoCalib } from "@skyloom/survey";
import { ORDER } from "./lanczos.ts";
import { boxAround, mappedArea, type PixelMapping } from "./outline.ts";
import { TILE_SIZE, warpTile } from "./tile-kernel.ts";

/** The mapping is computed at the corners of cells of this side, and is linear within them. */
const CELL_SIZE = 32;
/** Output pixels up to this much wider than the input's sample it well enough. Wider ones are subdivided. */
export const MAX_STEP = 1.1;

interface Resampling {
  /** The pixels to fill. */
  readonly box: Box;
  readonly toSource: PixelMapping;
  /** Scales the source's counts. */
  readonly photoCalib: PhotoCalib;
}

/** A position in the source, and the flux scale there. */
interface Node {
  readonly x: number;
  readonly y: number;
  readonly scale: number;
}

interface Cell extends Box {
  readonly corners: readonly [lowerLeft: Node, lowerRight: Node, upperLeft: Node, upperRight: Node];
}

/** The squares that cover a box, row by row. They lie on multiples of their side, so overlapping boxes share them. */
function squaresOver(box: Box, side: number): Box[] {
  const squares: Box[] = [];
  for (let y0 = Math.floor(box.y0 / side) * side; y0 < box.y0 + box.height; y0 += side) {
    for (let x0 = Math.floor(box.x0 / side) * side; x0 < box.x0 + box.width; x0 += side) {
      squares.push({ x0, y0, width: side, height: side });
    }
  }
  return squares;
}

function cellsOver(tile: Box, { toSource, photoCalib }: Resampling): Cell[] {
  const nodes = new Map<number, Node>();
  const nodeAt = (x: number, y: number): Node => {
    const key = (y - tile.y0) * 2 * TILE_SIZE + x - tile.x0;
    let node = nodes.get(key);
    if (!node) {
      const position = toSource(x, y);
      node = { x: position.x, y: position.y, scale: photoCalib.getLocalCalibration(position) };
      nodes.set(key, node);
    }
    return node;
  };
  return squaresOver(tile, CELL_SIZE).map(({ x0, y0, width, height }) => {
    const [x1, y1] = [x0 + width, y0 + height];
    return { x0, y0, width, height, corners: [nodeAt(x0, y0), nodeAt(x1, y0), nodeAt(x0, y1), nodeAt(x1, y1)] };
  });
}

/** The source area of one output pixel. */
function areaOf({ corners: [lowerLeft, lowerRight, upperLeft, upperRight] }: Cell): number {
  const rising = { x: upperRight.x - lowerLeft.x, y: upperRight.y - lowerLeft.y };
  const falling = { x: lowerRight.x - upperLeft.x, y: lowerRight.y - upperLeft.y };
  return Math.abs(rising.x * falling.y - rising.y * falling.x) / (2 * CELL_SIZE ** 2);
}

const between = (a: Node, b: Node, t: number): Node => ({
  x: a.x + t * (b.x - a.x),
  y: a.y + t * (b.y - a.y),
  scale: a.scale + t * (b.scale - a.scale),
});

function fillTile(source: Exposure, result: Exposure, tile: Box, cells: readonly Cell[], usualArea: number): void {
  // Far outside a frame its distortion can fold the mapping. A position of NaN gives no data.
  const isSound = (cell: Cell): boolean => areaOf(cell) > usualArea / 2 && areaOf(cell) < 2 * usualArea;
  const reached = boxAround(cells.filter(isSound).flatMap(({ corners }) => corners));
  const sourceBox = intersectBoxes(growBox(reached, ORDER + 1), source) ?? { x0: 0, y0: 0, width: 0, height: 0 };
  warpTile(source, sourceBox, result, tile, (warpRun) => {
    for (const cell of cells) {
      const { x0, y0, width, height } = intersectBoxes(cell, tile) ?? cell;
      const [lowerLeft, lowerRight, upperLeft, upperRight] = cell.corners;
      const [area, originX] = [areaOf(cell), isSound(cell) ? sourceBox.x0 : Number.NaN];
      for (let y = y0; y < y0 + height; y++) {
        const left = between(lowerLeft, upperLeft, (y - cell.y0) / CELL_SIZE);
        const right = between(lowerRight, upperRight, (y - cell.y0) / CELL_SIZE);
        const first = between(left, right, (x0 - cell.x0) / CELL_SIZE);
        warpRun(
          (y - tile.y0) * tile.width + x0 - tile.x0,
          width,
          first.x - originX,
          first.y - sourceBox.y0,
          first.scale,
          Number.isNaN(originX) ? 0 : (right.x - left.x) / CELL_SIZE,
          (right.y - left.y) / CELL_SIZE,
          (right.scale - left.scale) / CELL_SIZE,
          area,
        );
      }
    }
  });
}

function interpolate(source: Exposure, resampling: Resampling, area: number): Exposure {
  const result = new Exposure(resampling.box);
  for (const square of squaresOver(result, TILE_SIZE)) {
    const tile = intersectBoxes(square, result) ?? square;
    fillTile(source, result, tile, cellsOver(tile, resampling), area);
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
