import { smoothImage } from "@skyloom/measure";
import { madSigma } from "@skyloom/numeric";
import { BIN, type BinnedImage } from "./binned.ts";

const FWHM_IN_SIGMAS = 2.3548;
/** Narrower than this, in blocks, a Gaussian is too coarsely sampled for its noise to be predicted. */
const MIN_SMOOTHING = 0.7;

/**
 * The light that a change of seeing can add near a source, as shares of the source smoothed on three scales. It
 * covers the core in better seeing, the wings in worse, and a star that has doubled in brightness.
 */
const ALLOWANCE = [
  { scale: 1, share: 1 },
  { scale: 3, share: 0.5 },
  { scale: 9, share: 0.1 },
];

/** An artefact spreads into differences of this significance, */
const SPREAD_SIGMA = 3;
/** for at most this many FWHM, which carries a trail across a star. */
const SPREAD_FWHM = 5;
const MARGIN_FWHM = 0.75;
const NOISE_SAMPLES = 10_000;

export interface ArtefactSearch {
  /** The larger of this warp's and the stack's. */
  readonly fwhmPx: number;
  readonly thresholdSigma: number;
}

/** The smoothed excess of one warp over the others, and its noise: 0 where they cannot be compared. */
function smoothedExcess(own: BinnedImage, others: BinnedImage, sigma: number) {
  const difference = new Float32Array(own.mean.length);
  const noise = new Float32Array(difference.length);
  for (let i = 0; i < difference.length; i++) {
    if (!(own.variance[i] > 0 && others.variance[i] > 0)) continue;
    difference[i] = own.mean[i] - others.mean[i];
    noise[i] = Math.sqrt((own.variance[i] + others.variance[i]) / (4 * Math.PI * sigma * sigma));
  }
  const excess = smoothImage(difference, own.width, own.height, sigma);

  // Variance planes can be too hopeful, and sky subtraction leaves ripples of its own.
  const step = 2 * Math.floor(noise.length / NOISE_SAMPLES / 2) + 1;
  const samples: number[] = [];
  for (let i = 0; i < noise.length; i += step) if (noise[i] > 0) samples.push(excess[i] / noise[i]);
  const inflation = madSigma(samples);
  if (inflation > 1) for (let i = 0; i < noise.length; i++) noise[i] *= inflation;
  return { excess, noise };
}

/** Adds to `region` the blocks that are within `steps` of it by way of blocks that `admits` accepts. */
function spread(
  region: Set<number>,
  { width, height }: BinnedImage,
  steps: number,
  admits: (block: number) => boolean,
) {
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
function spansOf(region: Set<number>, { x0, y0, width }: BinnedImage): number[] {
  const runs: [y: number, first: number, last: number][] = [];
  for (const start of region) {
    if (start % width > 0 && region.has(start - 1)) continue;
    let end = start + 1;
    while (end % width > 0 && region.has(end)) end++;
    const [first, y] = [BIN * (x0 + (start % width)), BIN * (y0 + Math.floor(start / width))];
    for (let row = y; row < y + BIN; row++) runs.push([row, first, first + BIN * (end - start) - 1]);
  }
  return runs.sort((a, b) => a[0] - b[0] || a[1] - b[1]).flat();
}

/**
 * The pixels where one warp has light that the others lack, beyond what noise and a different seeing can explain.
 * Only an excess counts, so an artefact in another warp is never held against this one, and two warps are enough.
 */
export function findArtefacts(own: BinnedImage, others: BinnedImage, search: ArtefactSearch): number[] {
  const { width, height } = own;
  const fwhm = search.fwhmPx / BIN;
  const sigma = Math.max(MIN_SMOOTHING, fwhm / FWHM_IN_SIGMAS);
  const { excess, noise } = smoothedExcess(own, others, sigma);

  let seeds: { block: number; unexplained: number }[] = [];
  for (let block = 0; block < excess.length; block++) {
    const unexplained = excess[block] - search.thresholdSigma * noise[block];
    if (noise[block] > 0 && unexplained > 0) seeds.push({ block, unexplained });
  }
  for (const { scale, share } of ALLOWANCE) {
    if (seeds.length === 0) break;
    const light = smoothImage(others.mean, width, height, scale * sigma);
    for (const seed of seeds) seed.unexplained -= share * Math.max(0, light[seed.block]);
    seeds = seeds.filter(({ unexplained }) => unexplained > 0);
  }

  // A star that an artefact touches goes whole: with only its core or its wings, its flux would be wrong.
  const differs = (block: number): boolean => noise[block] > 0 && Math.abs(excess[block]) > SPREAD_SIGMA * noise[block];
  const nearDifference = (block: number): boolean =>
    differs(block) || (differs(block - 1) && differs(block + 1)) || (differs(block - width) && differs(block + width));
  const region = new Set(seeds.map(({ block }) => block));
  spread(region, own, Math.ceil(SPREAD_FWHM * fwhm), nearDifference);
  spread(region, own, Math.ceil(MARGIN_FWHM * fwhm), () => true);
  return spansOf(region, own);
}
