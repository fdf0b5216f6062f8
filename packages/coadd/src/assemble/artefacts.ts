import { smoothImage } from "@skyloom/measure";
import { madSigma } from "@skyloom/numeric";
import type { Box } from "@skyloom/survey";
import { BLOCK_SIZE } from "../warp/coarse-warp.ts";
import type { Comparison } from "./coarse-stack.ts";

const FWHM_IN_SIGMAS = 2.3548;
/** Narrower than this, in blocks, a Gaussian is too coarsely sampled for its noise to be predicted. */
const MIN_SMOOTHING = 0.6;

/** An artefact spreads into differences of this significance, */
const SPREAD_SIGMA = 3;
/** for at most this many FWHM, which carries a trail across a star. */
const SPREAD_FWHM = 5;
const MARGIN_FWHM = 0.75;
const NOISE_SAMPLES = 10_000;

export interface ArtefactSearch {
  readonly fwhmPx: number;
  /** The mean of the other warps'. */
  readonly othersFwhmPx: number;
  readonly thresholdSigma: number;
}

/**
 * The light that a change of seeing can add near a source, as shares of the source smoothed on three scales. It
 * covers the core in better seeing, the wings in worse, and a star that has doubled in brightness.
 */
function allowanceFor({ fwhmPx, othersFwhmPx }: ArtefactSearch): { scale: number; share: number }[] {
  return [
    { scale: 1, share: Math.max(1, (othersFwhmPx / fwhmPx) ** 2 / 2) },
    { scale: 3, share: 0.5 },
    { scale: 9, share: 0.1 },
  ];
}

/** The smoothed excess of one warp over the others, and its noise: 0 where they cannot be compared. */
function smoothedExcess({ difference, variance, width, height }: Comparison, sigma: number) {
  const excess = smoothImage(difference, width, height, sigma);
  const noise = new Float32Array(variance.length);
  for (let i = 0; i < noise.length; i++) noise[i] = Math.sqrt(variance[i] / (4 * Math.PI * sigma * sigma));

  // Variance planes can be too hopeful, and sky subtraction leaves ripples of its own.
  const step = 2 * Math.floor(noise.length / NOISE_SAMPLES / 2) + 1;
  const samples: number[] = [];
  for (let i = 0; i < noise.length; i += step) if (noise[i] > 0) samples.push(excess[i] / noise[i]);
  const inflation = madSigma(samples);
  if (inflation > 1) for (let i = 0; i < noise.length; i++) noise[i] *= inflation;
  return { excess, noise };
}

/** Adds to `region` the blocks that are within `steps` of it by way of blocks that `admits` accepts. */
function spread(region: Set<number>, { width, height }: Box, steps: number, admits: (block: number) => boolean) {
  let front = [...region];
  for (let step = 0; step < steps; step++) {
    const next: number[] = [];
    for (const block of front) {
      const [x, y] = [block % width, Math.floor(block / width)];
      for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
        for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
          const neighbour = row * width + column;
          if (region.has(neighbour) || !admits(neighbour)) continue;
          region.add(neighbour);
          next.push(neighbour);
        }
      }
    }
    front = next;
  }
}

/** Blocks as runs of pixels: y, first x and last x of each, by rising y. */
function spansOf(region: Set<number>, { x0, y0, width }: Box): number[] {
  const runs: [y: number, first: number, last: number][] = [];
  for (const start of region) {
    if (start % width > 0 && region.has(start - 1)) continue;
    let end = start + 1;
    while (end % width > 0 && region.has(end)) end++;
    const [first, y] = [BLOCK_SIZE * (x0 + (start % width)), BLOCK_SIZE * (y0 + Math.floor(start / width))];
    for (let row = y; row < y + BLOCK_SIZE; row++) runs.push([row, first, first + BLOCK_SIZE * (end - start) - 1]);
  }
  return runs.sort((a, b) => a[0] - b[0] || a[1] - b[1]).flat();
}

/**
 * The pixels where one warp has light that the others lack, beyond what noise and a different seeing can explain.
 * Only an excess counts, so an artefact in another warp is never held against this one, and two warps are enough.
 */
export function findArtefacts(comparison: Comparison, search: ArtefactSearch): number[] {
  const { width, height } = comparison;
  const fwhm = Math.max(search.fwhmPx, search.othersFwhmPx) / BLOCK_SIZE;
  const sigma = Math.max(MIN_SMOOTHING, fwhm / FWHM_IN_SIGMAS);
  const { excess, noise } = smoothedExcess(comparison, sigma);

  let seeds: { block: number; unexplained: number }[] = [];
  for (let block = 0; block < excess.length; block++) {
    const unexplained = excess[block] - search.thresholdSigma * noise[block];
    if (noise[block] > 0 && unexplained > 0) seeds.push({ block, unexplained });
  }
  for (const { scale, share } of allowanceFor(search)) {
    if (seeds.length === 0) break;
    const light = smoothImage(comparison.others, width, height, scale * sigma);
    for (const seed of seeds) seed.unexplained -= share * Math.max(0, light[seed.block]);
    seeds = seeds.filter(({ unexplained }) => unexplained > 0);
  }

  // A star that an artefact touches goes whole: with only its core or its wings, its flux would be wrong.
  const differs = (block: number): boolean => noise[block] > 0 && Math.abs(excess[block]) > SPREAD_SIGMA * noise[block];
  const nearDifference = (block: number): boolean =>
    differs(block) || (differs(block - 1) && differs(block + 1)) || (differs(block - width) && differs(block + width));
  const region = new Set(seeds.map(({ block }) => block));
  spread(region, comparison, Math.ceil(SPREAD_FWHM * fwhm), nearDifference);
  spread(region, comparison, Math.ceil(MARGIN_FWHM * fwhm), () => true);
  return spansOf(region, comparison);
}
