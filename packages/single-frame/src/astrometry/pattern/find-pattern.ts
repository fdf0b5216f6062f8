import { quantile } from "@skyloom/numeric";
import { type Evidence, weighEvidence } from "./false-alarm.ts";
import { votedOffsets } from "./offset-votes.ts";
import { distance } from "./point-grid.ts";
import { applySimilarity, fitSimilarity, type Similarity, translation } from "./similarity.ts";
import { brightStarLists, type SearchLimits, type Star, type StarLists } from "./star-lists.ts";
import { isWithinLimits, triangleGuesses } from "./triangle-guesses.ts";

export interface Pattern extends Evidence {
  readonly transform: Similarity;
}

/** How many of the brightest sources each round of the search uses. */
const DEPTHS = [30, 120, 500];
const MAX_GUESSES_PER_DEPTH = 300;
/** A looser match may be distorted, or a rhythm in the field, so the other guesses of its round get their turn. */
const TIGHT_RADIUS_PX = 2;
const PAIRING_ROUNDS = 3;
const REWEIGHTING_ROUNDS = 3;
const MIN_SCATTER_PX = 0.3;

/** Pairs stars under a transform and refits it, trusting the pairs that agree best, since the rest may be chance. */
function refine(guess: Similarity, { sources, references, pairingRadius }: StarLists): Similarity | undefined {
  let transform = guess;
  for (let round = 0; round < PAIRING_ROUNDS; round++) {
    const pairs = sources.points.flatMap((from) => {
      const to = references.nearest(applySimilarity(transform, from), pairingRadius);
      return to ? [{ from, to }] : [];
    });
    if (pairs.length < 3) return undefined;
    for (let pass = 0; pass < REWEIGHTING_ROUNDS; pass++) {
      const misses = pairs.map(({ from, to }) => distance(applySimilarity(transform, from), to));
      const scatter = Math.max(MIN_SCATTER_PX, 2 * quantile(misses, 0.3));
      const weights = misses.map((miss) => 1 / (1 + (miss / scatter) ** 2) ** 2);
      transform = fitSimilarity(pairs, transform.parity, weights);
    }
  }
  return transform;
}

/** The cheapest first: the header is right; it is only shifted; anything goes. */
function* guesses(lists: StarLists, limits: SearchLimits): Generator<Similarity> {
  yield translation(0, 0);
  yield* votedOffsets(lists, limits);
  yield* triangleGuesses(lists, limits);
}

/**
 * A transform from sources to references whose number of false alarms is below the limit. Failing that, the
 * best that was seen, which is no solution; or none. Both lists run from bright to faint.
 */
export function findPattern(
  sources: readonly Star[],
  references: readonly Star[],
  limits: SearchLimits,
  maxLog10FalseAlarms: number,
): Pattern | undefined {
  let best: Pattern | undefined;
  let starsTried = 0;
  for (const depth of DEPTHS) {
    const lists = brightStarLists(sources, references, depth, limits);
    const starCount = lists.sources.points.length + lists.references.points.length;
    if (starCount === starsTried) break;
    starsTried = starCount;
    let tried = 0;
    for (const guess of guesses(lists, limits)) {
      if (++tried > MAX_GUESSES_PER_DEPTH) break;
      const transform = refine(guess, lists);
      if (!transform || !isWithinLimits(transform, limits)) continue;
      const pattern = { transform, ...weighEvidence(transform, lists, limits) };
      if (pattern.log10FalseAlarms < maxLog10FalseAlarms && pattern.radiusPx <= TIGHT_RADIUS_PX) return pattern;
      if (!best || pattern.log10FalseAlarms < best.log10FalseAlarms) best = pattern;
    }
    if (best && best.log10FalseAlarms < maxLog10FalseAlarms) break;
  }
  return best;
}
