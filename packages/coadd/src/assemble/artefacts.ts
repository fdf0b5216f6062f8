import { smoothImage } from "@skyloom/measure";
import { madSigma } from "@skyloom/numeric";
import { BLOCK_SIZE } from "../warp/coarse-warp.ts";
import { spansOf, spread } from "./block-region.ts";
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

interface ArtefactSearch {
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
interface Excess {
  readonly excess: Float32Array;
  readonly noise: Float32Array;
}

function smoothedExcess({ difference, variance, width, height }: Comparison, sigma: number): Excess {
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

/** The blocks that are surely an artefact's: too bright for any change of seeing to explain, or darker than the sky. */
function findSeeds(comparison: Comparison, search: ArtefactSearch, sigma: number, { excess, noise }: Excess): number[] {
  const { others, width, height } = comparison;
  const limitAt = (block: number): number => search.thresholdSigma * noise[block];
  const differing: number[] = [];
  for (let block = 0; block < excess.length; block++) {
    if (noise[block] > 0 && Math.abs(excess[block]) > limitAt(block)) differing.push(block);
  }
  if (differing.length === 0) return [];

  const scales = allowanceFor(search).map(({ scale, share }) => ({
    share,
    light: smoothImage(others, width, height, scale * sigma),
  }));
  return differing.filter((block) => {
    const own = scales[0].light[block] + excess[block];
    if (excess[block] < 0) return own < -limitAt(block);
    const allowance = scales.reduce((sum, { share, light }) => sum + share * Math.max(0, light[block]), 0);
    return Math.min(excess[block], own) > limitAt(block) + allowance;
  });
}

/**
 * The pixels where one warp has light that the others lack, or a shadow that they lack. An artefact in another warp
 * makes this one neither brighter nor darker than the sky, and so is never held against it: two warps are enough.
 */
export function findArtefacts(comparison: Comparison, search: ArtefactSearch): number[] {
  const { width } = comparison;
  const fwhm = Math.max(search.fwhmPx, search.othersFwhmPx) / BLOCK_SIZE;
  const sigma = Math.max(MIN_SMOOTHING, fwhm / FWHM_IN_SIGMAS);
  const { excess, noise } = smoothedExcess(comparison, sigma);
  const region = new Set(findSeeds(comparison, search, sigma, { excess, noise }));

  // A star that an artefact touches goes whole: with only its core or its wings, its flux would be wrong.
  const differs = (block: number): boolean => noise[block] > 0 && Math.abs(excess[block]) > SPREAD_SIGMA * noise[block];
  const nearDifference = (block: number): boolean =>
    differs(block) || (differs(block - 1) && differs(block + 1)) || (differs(block - width) && differs(block + width));
  spread(region, comparison, Math.ceil(SPREAD_FWHM * fwhm), nearDifference);
  spread(region, comparison, Math.ceil(MARGIN_FWHM * fwhm), () => true);
  return spansOf(region, comparison);
}
