import { UserError } from "@skyloom/base";
import { Background, MaskPlane } from "@skyloom/survey";
import { asPlanes, type Planes, type Point, rowStart, windowAround } from "../pixels/planes.ts";
import { type BinLevel, measureBins } from "./bin-levels.ts";
import { levelsAtCentres, MIN_COVERAGE } from "./grid-levels.ts";

interface BackgroundOptions {
  readonly binSizePx: number;
  readonly clipSigma: number;
  readonly ignoredBits: number;
  /** Sources whose wings are kept out, to `wingScale` times as far as the mask says DETECTED. */
  readonly brightSources: readonly Point[];
  readonly wingScale: number;
}

/** The share of the bins that must still see sky with the wings left out, and with the sources left out. */
const MIN_WINGLESS_BINS = 0.9;
const MIN_USABLE_BINS = 0.3;

/** The smooth sky under an image. Where sources leave too little of it, their masks give way to clipping. */
export function estimateBackground(planes: Planes, options: BackgroundOptions): Background {
  const columnEdges = binEdges(planes.width, options.binSizePx);
  const rowEdges = binEdges(planes.height, options.binSizePx);
  const { ignoredBits, clipSigma } = options;
  const common = { columnEdges, rowEdges, clipSigma };
  let bins = measureBins(planes, { ...common, ignoredBits, hideMore: wingHider(planes, options) });
  if (usableCount(bins) < MIN_WINGLESS_BINS * bins.length && options.brightSources.length > 0) {
    const withWings = measureBins(planes, { ...common, ignoredBits });
    bins = bins.map((bin, index) => (bin.coverage >= MIN_COVERAGE ? bin : withWings[index]));
  }
  if (usableCount(bins) < MIN_USABLE_BINS * bins.length) {
    const sourceBits = MaskPlane.DETECTED | MaskPlane.DETECTED_NEGATIVE | MaskPlane.EDGE;
    const withSources = measureBins(planes, { ...common, ignoredBits: ignoredBits & ~sourceBits });
    // Only a clear gain is worth giving up the mask: the rest of the frame may simply have no data.
    if (usableCount(withSources) >= 2 * usableCount(bins)) bins = withSources;
  }
  if (!bins.some((bin) => bin.coverage > 0)) {
    throw new UserError("cannot measure the sky: every pixel is masked or not a number.", {
      hint: "Check the frame and its flat field.",
    });
  }
  const xs = binCentres(columnEdges, planes.x0);
  const ys = binCentres(rowEdges, planes.y0);
  return new Background({ xs, ys, values: levelsAtCentres({ xs, ys, bins }) });
}

function usableCount(bins: readonly BinLevel[]): number {
  return bins.filter((bin) => bin.coverage >= MIN_COVERAGE).length;
}

function binEdges(length: number, binSize: number): number[] {
  const count = Math.max(1, Math.round(length / binSize));
  return Array.from({ length: count + 1 }, (_, i) => Math.round((i * length) / count));
}

function binCentres(edges: readonly number[], origin: number): number[] {
  return edges.slice(1).map((end, i) => origin + (edges[i] + end - 1) / 2);
}

/** A function that marks an ellipse around each bright source as DETECTED, in a copy of some rows of the mask. */
function wingHider(
  planes: Planes,
  { brightSources, wingScale }: BackgroundOptions,
): (mask: Uint16Array, top: number, height: number) => void {
  const wings = brightSources.map(({ x, y }) => ({
    x,
    y,
    reachX: wingScale * Math.min(detectedRun(planes, x, y, 1, 0), detectedRun(planes, x, y, -1, 0)),
    reachY: wingScale * Math.min(detectedRun(planes, x, y, 0, 1), detectedRun(planes, x, y, 0, -1)),
  }));
  return (mask, y0, height) => {
    const strip = asPlanes({ ...planes, y0, height, mask });
    for (const { x, y, reachX, reachY } of wings) {
      const { top, bottom } = windowAround(strip, x, y, reachX, reachY);
      for (let row = top; row <= bottom; row++) {
        const { left, right } = windowAround(
          strip,
          x,
          y,
          reachX * Math.sqrt(Math.max(0, 1 - ((row - y) / reachY) ** 2)),
        );
        const start = rowStart(strip, row);
        for (let column = left; column <= right; column++) mask[start + column] |= MaskPlane.DETECTED;
      }
    }
  };
}

/** How many steps from a point the mask stays DETECTED, within the image. */
function detectedRun(planes: Planes, x: number, y: number, stepX: number, stepY: number): number {
  let column = Math.round(x) - planes.x0;
  let row = Math.round(y) - planes.y0;
  let steps = 0;
  while (column >= 0 && row >= 0 && column < planes.width && row < planes.height) {
    if (!(planes.mask[row * planes.width + column] & MaskPlane.DETECTED)) break;
    column += stepX;
    row += stepY;
    steps++;
  }
  return steps;
}
