import { LeastSquares, madSigma, median } from "@skyloom/numeric";
import type { BinLevel } from "./bin-levels.ts";

/** A bin with less of its area than this in use takes its level from its neighbours. */
export const MIN_COVERAGE = 0.1;
/**
 * A bin with less than this part of the usual area in use, or this much noisier than its neighbours, holds
 * something large.
 */
const UNDISTURBED_COVERAGE = 0.75;
const UNDISTURBED_NOISE = 1.15;
const OUTLIER_SIGMA = 4;
/** With this much in use, the pixels are centred on the bin. */
const WHOLE_COVERAGE = 0.98;
/** The typical excess of a bin over its neighbours is measured on about this many. */
const EXCESS_SAMPLE = 100;

interface Plane {
  readonly level: number;
  readonly slopeX: number;
  readonly slopeY: number;
}

/** The bins of a frame, row by row, with the positions of their centres. */
interface BinGrid {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  readonly bins: readonly BinLevel[];
}

/**
 * The sky at the centre of each bin. A bin that is partly masked is moved to its centre along the local slope. One
 * that is mostly masked, or raised by the wings of what it holds, is replaced by the plane through its neighbours.
 */
export function levelsAtCentres(grid: BinGrid): number[] {
  const most = grid.bins.reduce((best, bin) => Math.max(best, bin.coverage), 0);
  const usable = grid.bins.map((bin) => bin.coverage >= Math.min(MIN_COVERAGE, most / 2));
  const once = dropRaisedBins(grid, usable);
  const trusted = once === usable ? once : dropRaisedBins(grid, once);
  return grid.bins.map((bin, index) => {
    const { x, y } = centreOf(grid, index);
    if (trusted[index] && bin.coverage > WHOLE_COVERAGE) return bin.level;
    const around = neighbours(grid, index, trusted);
    if (!trusted[index]) return planeThrough(grid, index, around).level;
    const { slopeX, slopeY } = planeThrough(grid, index, [bin, ...around]);
    return bin.level + slopeX * (x - bin.x) + slopeY * (y - bin.y);
  });
}

/** Gives `usable` itself if there is no bin to drop. */
function dropRaisedBins(grid: BinGrid, usable: readonly boolean[]): readonly boolean[] {
  const indices = [...usable.keys()].filter((index) => usable[index]);
  if (indices.length < 6) return usable;
  const usualCoverage = median(indices.map((index) => grid.bins[index].coverage));
  const excessOf = (index: number): number => {
    const bin = grid.bins[index];
    const { level, slopeX, slopeY } = planeThrough(grid, index, neighbours(grid, index, usable));
    const { x, y } = centreOf(grid, index);
    return bin.level - (level + slopeX * (bin.x - x) + slopeY * (bin.y - y));
  };
  const isDisturbed = (index: number): boolean => {
    const { coverage, sigma } = grid.bins[index];
    const around = neighbours(grid, index, usable);
    const quieter = around.filter((other) => sigma > UNDISTURBED_NOISE * other.sigma);
    return coverage < UNDISTURBED_COVERAGE * usualCoverage || quieter.length > around.length / 2;
  };
  const step = Math.ceil(indices.length / EXCESS_SAMPLE);
  const limit = OUTLIER_SIGMA * madSigma(indices.filter((_, i) => i % step === 0).map(excessOf));
  const raised = new Set(
    indices.filter((index) => isDisturbed(index) && Math.min(excessOf(index), bumpHeight(grid, index, usable)) > limit),
  );
  if (raised.size === 0 || raised.size === indices.length) return usable;
  return usable.map((isUsable, index) => isUsable && !raised.has(index));
}

/**
 * The least by which a bin stands above the mean of two usable bins on opposite sides. It is NaN with no such pair,
 * as in a corner, where a sky that curves upward cannot be told from a source.
 */
function bumpHeight({ xs, ys, bins }: BinGrid, index: number, usable: readonly boolean[]): number {
  const column = index % xs.length;
  const row = Math.floor(index / xs.length);
  const levelAt = (x: number, y: number): number =>
    x >= 0 && x < xs.length && y < ys.length && usable[y * xs.length + x] ? bins[y * xs.length + x].level : Number.NaN;
  const heights = [
    [1, 0],
    [0, 1],
    [1, 1],
    [1, -1],
  ]
    .map(([dx, dy]) => bins[index].level - (levelAt(column + dx, row + dy) + levelAt(column - dx, row - dy)) / 2)
    .filter(Number.isFinite);
  return heights.length > 0 ? Math.min(...heights) : Number.NaN;
}

function centreOf({ xs, ys }: BinGrid, index: number): { x: number; y: number } {
  return { x: xs[index % xs.length], y: ys[Math.floor(index / xs.length)] };
}

/** The usable bins in the nearest rings around one bin: at least three, if there are so many. */
function neighbours({ xs, ys, bins }: BinGrid, index: number, usable: readonly boolean[]): BinLevel[] {
  const column = index % xs.length;
  const row = Math.floor(index / xs.length);
  const found: BinLevel[] = [];
  for (let ring = 1; found.length < 3 && ring < Math.max(xs.length, ys.length); ring++) {
    for (let y = Math.max(0, row - ring); y <= Math.min(ys.length - 1, row + ring); y++) {
      const step = Math.abs(y - row) === ring ? 1 : 2 * ring;
      for (let x = column - ring; x <= column + ring; x += step) {
        if (x >= 0 && x < xs.length && usable[y * xs.length + x]) found.push(bins[y * xs.length + x]);
      }
    }
  }
  return found;
}

/** The plane through some bins, about the centre of the bin at `index`. A slope that they do not fix is left flat. */
function planeThrough(grid: BinGrid, index: number, bins: readonly BinLevel[]): Plane {
  const { x, y } = centreOf(grid, index);
  const reach = bins.reduce((most, bin) => Math.max(most, Math.hypot(bin.x - x, bin.y - y)), 1);
  const fit = new LeastSquares(3);
  for (const bin of bins) fit.add([1, (bin.x - x) / reach, (bin.y - y) / reach], bin.level, Math.sqrt(bin.coverage));
  fit.addPrior(1, 0, 15);
  fit.addPrior(2, 0, 15);
  const [level, slopeX, slopeY] = fit.solve()?.coefficients ?? [Number.NaN, 0, 0];
  return { level, slopeX: slopeX / reach, slopeY: slopeY / reach };
}
