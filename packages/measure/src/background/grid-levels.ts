import { LeastSquares, madSigma, median } from "@skyloom/numeric";
import type { BinLevel } from "./bin-levels.ts";

/** A bin with less of its area than this in use takes its level from its neighbours. */
export const MIN_COVERAGE = 0.1;
/** A bin with less than this in use, or this much noisier than its neighbours, holds something large. */
const UNDISTURBED_COVERAGE = 0.75;
const UNDISTURBED_NOISE = 1.15;
const OUTLIER_SIGMA = 4;

interface Plane {
  readonly level: number;
  readonly slopeX: number;
  readonly slopeY: number;
}

/** The bins of a frame, row by row, with the positions of their centres. */
export interface BinGrid {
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
  const trusted = dropRaisedBins(grid, dropRaisedBins(grid, usable));
  return grid.bins.map((bin, index) => {
    const around = neighbours(grid, index, trusted);
    if (!trusted[index]) return planeThrough(grid, index, around).level;
    const { slopeX, slopeY } = planeThrough(grid, index, [bin, ...around]);
    const { x, y } = centreOf(grid, index);
    return bin.level + slopeX * (x - bin.x) + slopeY * (y - bin.y);
  });
}

function dropRaisedBins(grid: BinGrid, usable: readonly boolean[]): readonly boolean[] {
  if (usable.filter(Boolean).length < 6) return usable;
  const comparisons = grid.bins.map((bin, index) => {
    if (!usable[index]) return { excess: Number.NaN, isDisturbed: false };
    const around = neighbours(grid, index, usable);
    const { level, slopeX, slopeY } = planeThrough(grid, index, around);
    const { x, y } = centreOf(grid, index);
    const isNoisy = bin.sigma > UNDISTURBED_NOISE * median(around.map(({ sigma }) => sigma));
    const excess = bin.level - (level + slopeX * (bin.x - x) + slopeY * (bin.y - y));
    return { excess, isDisturbed: isNoisy || bin.coverage < UNDISTURBED_COVERAGE };
  });
  const limit = OUTLIER_SIGMA * madSigma(comparisons.map(({ excess }) => excess));
  const kept = comparisons.map(({ excess, isDisturbed }, index) => usable[index] && !(isDisturbed && excess > limit));
  return kept.includes(true) ? kept : usable;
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
