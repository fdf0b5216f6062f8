import type { Random } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import { type Box, FWHM_PER_SIGMA } from "@skyloom/survey";
import type { Footprint, Peak } from "../detection/footprint.ts";
import type { Planes } from "../pixels/planes.ts";
import { PointIndex } from "../pixels/point-index.ts";
import { type Candidate, estimateStarSigma, measureCandidates, rankPeaks, selectStars } from "./stellar-locus.ts";

interface StarChoice {
  readonly minSignalToNoise: number;
  readonly maxStars: number;
}

/** With fewer stars than this, fainter and less isolated ones are better than none. */
const ENOUGH_STARS = 10;
const FAINTEST_SIGNAL_TO_NOISE = 7;
const CELLS_PER_SIDE = 6;
/** It takes this many candidates to show the stellar locus, however few stars are wanted. */
const SEEN_AT_LEAST = 60;

/** Bright, isolated stars, spread over the frame. */
export function chooseStars(planes: Planes, footprints: readonly Footprint[], choice: StarChoice): Candidate[] {
  const sigmaPx = estimateStarSigma(planes, footprints);
  if (sigmaPx === undefined) return [];
  const ranked = rankPeaks(footprints);
  const starsAbove = (signalToNoise: number): Candidate[] => {
    const bright = ranked.filter((peak) => peak.significance >= signalToNoise);
    const count = Math.max(SEEN_AT_LEAST, 2 * choice.maxStars);
    return selectStars(measureCandidates(planes, spreadOut(bright, planes), sigmaPx, count), planes);
  };
  let stars = starsAbove(choice.minSignalToNoise);
  if (stars.length < ENOUGH_STARS / 2) {
    const fainter = starsAbove(Math.min(choice.minSignalToNoise, FAINTEST_SIGNAL_TO_NOISE));
    // Faint galaxies may outnumber a few bright stars, but they are not smaller.
    if (stars.length === 0 || typicalSize(fainter) < typicalSize(stars) + 0.05) stars = fainter;
  }
  const fwhmPx = FWHM_PER_SIGMA * sigmaPx;
  const index = new PointIndex(ranked, 4 * fwhmPx);
  const isolated = stars.filter(({ peak }) =>
    index.near(peak, 4 * fwhmPx).every((other) => !crowds(other, peak, fwhmPx)),
  );
  return (isolated.length >= ENOUGH_STARS ? isolated : stars).slice(0, choice.maxStars);
}

function typicalSize(stars: readonly Candidate[]): number {
  return median(stars.map(({ logShape }) => logShape[0]));
}

/** Whether a neighbour is too close, for its brightness, to be subtracted safely. */
function crowds(neighbour: Peak, star: Peak, fwhmPx: number): boolean {
  if (neighbour === star) return false;
  const distance = Math.hypot(neighbour.x - star.x, neighbour.y - star.y) / fwhmPx;
  const ratio = neighbour.significance / star.significance;
  return (distance < 2.5 && ratio > 0.1) || (distance < 4 && ratio > 1);
}

/** Ranked peaks reordered so that each part of the frame gives its best before any gives its next. */
function spreadOut(ranked: readonly Peak[], { x0, y0, width, height }: Box): Peak[] {
  const taken = new Map<number, number>();
  const turns = ranked.map((peak) => {
    const column = Math.floor((CELLS_PER_SIDE * (peak.x - x0)) / width);
    const cell = CELLS_PER_SIDE * Math.floor((CELLS_PER_SIDE * (peak.y - y0)) / height) + column;
    const turn = taken.get(cell) ?? 0;
    taken.set(cell, turn + 1);
    return { peak, turn };
  });
  return turns.sort((a, b) => a.turn - b.turn).map(({ peak }) => peak);
}

/** The stars to keep out of the fit, as a check on it. None is spared when there are few. */
export function reserveStars(stars: readonly Candidate[], fraction: number, random: Random): Set<Candidate> {
  const count = Math.min(Math.round(fraction * stars.length), Math.max(0, stars.length - ENOUGH_STARS));
  return new Set(random.shuffled(stars).slice(0, count));
}
