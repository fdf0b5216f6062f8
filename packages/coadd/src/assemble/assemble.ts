import { UserError } from "@skyloom/base";
import { markFootprints } from "@skyloom/measure";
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
import { CoarseStack } from "./coarse-stack.ts";
import { WeightedSum } from "./weighted-sum.ts";

/** Reads a warp when it is needed. Only one is in memory at a time. */
interface WarpSource {
  read(): Promise<Exposure>;
  readCoarse(): Promise<Exposure>;
}

interface AssemblyOptions {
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

/** The first pass: stacks the coarse warps, and gives a function that finds the artefacts of any one of them. */
async function prepareArtefactSearch(
  sources: readonly WarpSource[],
  { box, badBits, artefactSigma }: AssemblyOptions,
): Promise<(source: WarpSource) => Promise<number[]>> {
  if (artefactSigma === undefined || sources.length < 2) return async () => [];
  const stack = new CoarseStack(box, badBits);
  let [weights, weightedFwhm] = [0, 0];
  for (const source of sources) {
    const coarse = await source.readCoarse();
    const { weight, fwhmPx } = factsOf(coarse);
    stack.add(coarse, weight);
    weights += weight;
    weightedFwhm += weight * fwhmPx;
  }
  return async (source) => {
    const coarse = await source.readCoarse();
    const { weight, fwhmPx } = factsOf(coarse);
    const othersFwhmPx = (weightedFwhm - weight * fwhmPx) / (weights - weight);
    const search = { fwhmPx, othersFwhmPx, thresholdSigma: artefactSigma };
    return findArtefacts(stack.compare(coarse, weight), search);
  };
}

function withClipped(warp: Exposure, spans: readonly number[]): { warp: Exposure; clippedPixels: number } {
  if (spans.length === 0) return { warp, clippedPixels: 0 };
  const marked = warp.with({ mask: warp.mask.slice() });
  markFootprints(marked, [{ spans, peaks: [] }], MaskPlane.CLIPPED);
  const lengths = spans.map((last, index) => (index % 3 === 2 ? last - spans[index - 1] + 1 : 0));
  return { warp: marked, clippedPixels: lengths.reduce((sum, length) => sum + length) };
}

/** Frames are calibrated apart, so their errors add in quadrature. */
function calibrationErrOf(contributions: readonly Contribution[]): number {
  const weights = contributions.reduce((sum, { weight }) => sum + weight, 0);
  const squares = contributions.reduce((sum, { weight, calibrationErr }) => sum + (weight * calibrationErr) ** 2, 0);
  return Math.sqrt(squares) / weights;
}

/**
 * The weighted mean of warps, in nJy, with artefacts left out. Each warp has one weight for all its pixels, so bright
 * and faint stars have the same PSF. The contributions are in the order of the sources.
 */
export async function assembleCoadd(
  sources: readonly WarpSource[],
  options: AssemblyOptions,
): Promise<{ coadd: Exposure; contributions: Contribution[] }> {
  const artefactsOf = await prepareArtefactSearch(sources, options);
  const sum = new WeightedSum(options.box, options.badBits);
  const contributions: Contribution[] = [];
  let shared: Pick<Exposure, "wcs" | "band"> = {};
  for (const source of sources) {
    const original = await source.read();
    const { weight, outline } = factsOf(original);
    const clippedSpans = await artefactsOf(source);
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
