import { UserError } from "@skyloom/base";
import {
  type Box,
  CoaddPsf,
  type CoaddPsfInput,
  type Exposure,
  MaskPlane,
  PhotoCalib,
  TabulatedPsf,
} from "@skyloom/survey";
import { factsOf } from "../warp/warp.ts";
import { findArtefacts } from "./artefacts.ts";
import { BinnedStack, binWarp } from "./binned.ts";
import { WeightedSum } from "./weighted-sum.ts";

/** Reads a warp, once for each pass. Only one is in memory at a time. */
export type WarpReader = () => Promise<Exposure>;

export interface AssemblyOptions {
  readonly box: Box;
  /** Pixels with any of these are left out, unless no warp has a better one. */
  readonly badBits: number;
  /** With none, artefacts are not sought. */
  readonly artefactSigma?: number;
}

/** What one warp gave to a coadd. */
export interface Contribution extends CoaddPsfInput {
  /** Of its calibration, as a fraction. */
  readonly calibrationErr: number;
  readonly clippedPixels: number;
}

function psfOf({ psf }: Exposure): TabulatedPsf {
  if (psf instanceof TabulatedPsf) return psf;
  throw new UserError("a warp has no PSF model, so the coadd cannot have one.", {
    hint: "Make the calexp with the process-ccd or the precalibrated pipeline.",
  });
}

/** The first pass: stacks the warps coarsely, and gives a function that finds the artefacts of any one of them. */
async function prepareArtefactSearch(
  readers: readonly WarpReader[],
  { box, badBits, artefactSigma }: AssemblyOptions,
): Promise<(warp: Exposure) => number[]> {
  if (artefactSigma === undefined || readers.length < 2) return () => [];
  const stack = new BinnedStack(box);
  let [weights, weightedFwhm] = [0, 0];
  for (const read of readers) {
    const warp = await read();
    const { weight } = factsOf(warp);
    stack.add(binWarp(warp, badBits), weight);
    weights += weight;
    weightedFwhm += weight * psfOf(warp).fwhmPx;
  }
  return (warp) => {
    const { weight } = factsOf(warp);
    const own = binWarp(warp, badBits);
    if (own.mean.length === 0) return [];
    const ownFwhm = psfOf(warp).fwhmPx;
    const fwhmPx = Math.max(ownFwhm, (weightedFwhm - weight * ownFwhm) / (weights - weight));
    return findArtefacts(own, stack.without(own, weight), { fwhmPx, thresholdSigma: artefactSigma });
  };
}

function withClipped(warp: Exposure, spans: readonly number[]): { warp: Exposure; clippedPixels: number } {
  if (spans.length === 0) return { warp, clippedPixels: 0 };
  const mask = warp.mask.slice();
  let clippedPixels = 0;
  for (let i = 0; i < spans.length; i += 3) {
    const rowStart = (spans[i] - warp.y0) * warp.width - warp.x0;
    for (let x = spans[i + 1]; x <= spans[i + 2]; x++, clippedPixels++) mask[rowStart + x] |= MaskPlane.CLIPPED;
  }
  return { warp: warp.with({ mask }), clippedPixels };
}

/** Frames are calibrated apart, so their errors add in quadrature. */
function calibrationErrOf(contributions: readonly Contribution[]): number {
  const weights = contributions.reduce((sum, { weight }) => sum + weight, 0);
  const squares = contributions.reduce((sum, { weight, calibrationErr }) => sum + (weight * calibrationErr) ** 2, 0);
  return Math.sqrt(squares) / weights;
}

/**
 * The weighted mean of warps, in nJy, with artefacts left out. Each warp has one weight for all its pixels, so bright
 * and faint stars have the same PSF. The contributions are in the order of the readers.
 */
export async function assembleCoadd(
  readers: readonly WarpReader[],
  options: AssemblyOptions,
): Promise<{ coadd: Exposure; contributions: Contribution[] }> {
  const artefactsOf = await prepareArtefactSearch(readers, options);
  const sum = new WeightedSum(options.box, options.badBits);
  const contributions: Contribution[] = [];
  let shared: Pick<Exposure, "wcs" | "band"> = {};
  for (const read of readers) {
    const original = await read();
    const { weight, outline } = factsOf(original);
    const clippedSpans = artefactsOf(original);
    const { warp, clippedPixels } = withClipped(original, clippedSpans);
    sum.add(warp, weight);
    sum.markEdge(outline);
    const [apCorr, calibrationErr] = [warp.apCorr ?? {}, warp.photoCalib?.calibrationErr ?? 0];
    contributions.push({ psf: psfOf(warp), weight, outline, clippedSpans, apCorr, calibrationErr, clippedPixels });
    shared = { wcs: warp.wcs, band: warp.band };
  }
  const psfInputs = contributions.map(({ calibrationErr: _error, clippedPixels: _count, ...input }) => input);
  const coadd = sum.finish().with({
    ...shared,
    psf: new CoaddPsf(options.box, psfInputs),
    photoCalib: new PhotoCalib(1, calibrationErrOf(contributions)),
    metadata: { unit: "nJy" },
  });
  return { coadd, contributions };
}
