import { distance } from "./point-grid.ts";
import { applySimilarity, type PointPair, type Similarity, scaleOf, undoSimilarity } from "./similarity.ts";
import type { SearchLimits, Star, StarLists } from "./star-lists.ts";

// An "a contrario" test: how many transforms would do this well if the two catalogues were of different skies?
// It tries each depth in the sources, each depth in the references and each radius, all in steps of two, and pays for
// every try. Only a similarity is ever judged, as a more flexible model can bend toward chance neighbours.

export interface Evidence {
  /** The base-10 logarithm of the number of false alarms to expect. */
  readonly log10FalseAlarms: number;
  readonly pairs: readonly PointPair<Star>[];
  /** How near each other the stars of those pairs are, at most. */
  readonly radiusPx: number;
}

/** A source and a reference near each other, with the first step of each scale that admits them. */
interface Encounter extends PointPair<Star> {
  readonly sourceStep: number;
  readonly referenceStep: number;
  readonly radiusStep: number;
}

interface Trial {
  readonly sourceStep: number;
  readonly referenceStep: number;
  readonly radiusStep: number;
  readonly count: number;
  readonly expected: number;
}

const FIRST_DEPTH = 4;
const FIRST_RADIUS_PX = 0.25;
/** Steps beyond the pairing radius, which show how often stars meet by chance in this very field. */
const CONTROL_STEPS = 2;
const SIMILARITY_PARAMETERS = 4;
/** Pays for the sizes of error, and the several searches, that a result might have come from. */
const SEARCH_ALLOWANCE = 30;

/** How many doublings of `first` it takes to reach `value`. */
const stepOf = (value: number, first: number): number => 32 - Math.clz32(Math.max(0, Math.ceil(value / first) - 1));
const radiusAt = (step: number): number => FIRST_RADIUS_PX * (1 << step);
const depthAt = (step: number, available: number): number => Math.min(FIRST_DEPTH << step, available);

/** The Chernoff bound on the log of the chance that a Poisson count is at least this large. */
function logPoissonTail(count: number, expected: number): number {
  return count <= expected ? 0 : count - expected + count * Math.log(expected / count);
}

/** The log of the number of transforms, told apart at this radius, that stray no further from the header's. */
function logTransformCount(transform: Similarity, radius: number, limits: SearchLimits): number {
  const lever = Math.hypot(limits.width, limits.height) / 2;
  const turnRad = transform.parity === 1 ? Math.abs(Math.atan2(transform.im, transform.re)) : 2 * Math.PI;
  const offset = Math.hypot(transform.shift.x, transform.shift.y);
  const moves = [offset, offset, turnRad * lever, Math.abs(scaleOf(transform) - 1) * lever];
  return moves.reduce((sum, move) => sum + Math.log(1 + move / radius), 0);
}

/** Each reference that falls on the frame, by its index, with its rank in brightness among those. */
function rankOnFrame(transform: Similarity, { references }: StarLists, limits: SearchLimits): Map<number, number> {
  const onFrame: number[] = [];
  const reach = (scaleOf(transform) * Math.hypot(limits.width, limits.height)) / 2;
  references.forEachWithin(transform.shift, reach, (index) => {
    const { x, y } = undoSimilarity(transform, references.points[index]);
    if (Math.abs(x) <= limits.width / 2 && Math.abs(y) <= limits.height / 2) onFrame.push(index);
  });
  return new Map(onFrame.sort((a, b) => a - b).map((index, rank) => [index, rank]));
}

function findEncounters(
  transform: Similarity,
  lists: StarLists,
  ranks: Map<number, number>,
  reach: number,
): Encounter[] {
  const encounters: Encounter[] = [];
  for (const [sourceRank, from] of lists.sources.points.entries()) {
    lists.references.forEachWithin(applySimilarity(transform, from), reach, (index, square) => {
      const referenceRank = ranks.get(index);
      if (referenceRank === undefined) return;
      encounters.push({
        from,
        to: lists.references.points[index],
        sourceStep: stepOf(sourceRank + 1, FIRST_DEPTH),
        referenceStep: stepOf(referenceRank + 1, FIRST_DEPTH),
        radiusStep: stepOf(Math.sqrt(square), FIRST_RADIUS_PX),
      });
    });
  }
  return encounters;
}

/** Chance pairs within a radius: as for an even field, or more if the rings outside it show clustering. */
function expectedByChance(countsWithin: readonly number[], step: number, evenDensity: number): number {
  let density = evenDensity;
  for (let outer = step + CONTROL_STEPS; outer < countsWithin.length; outer++) {
    const ringArea = Math.PI * (radiusAt(outer) ** 2 - radiusAt(step + 1) ** 2);
    density = Math.max(density, (countsWithin[outer] - countsWithin[step + 1]) / ringArea);
  }
  return density * Math.PI * radiusAt(step) ** 2;
}

function* trialsOf(
  encounters: readonly Encounter[],
  [sourceCount, referenceCount]: readonly [number, number],
  lastRadiusStep: number,
  area: number,
): Generator<Trial> {
  for (let sourceStep = 0; sourceStep <= stepOf(sourceCount, FIRST_DEPTH); sourceStep++) {
    const bright = encounters.filter((encounter) => encounter.sourceStep <= sourceStep);
    for (let referenceStep = 0; referenceStep <= stepOf(referenceCount, FIRST_DEPTH); referenceStep++) {
      const counts: number[] = new Array(lastRadiusStep + CONTROL_STEPS + 1).fill(0);
      for (const encounter of bright) if (encounter.referenceStep <= referenceStep) counts[encounter.radiusStep]++;
      for (let step = 1; step < counts.length; step++) counts[step] += counts[step - 1];
      const evenDensity = (depthAt(sourceStep, sourceCount) * depthAt(referenceStep, referenceCount)) / area;
      for (let radiusStep = 0; radiusStep <= lastRadiusStep; radiusStep++) {
        const expected = expectedByChance(counts, radiusStep, evenDensity);
        yield { sourceStep, referenceStep, radiusStep, count: counts[radiusStep], expected };
      }
    }
  }
}

/** The encounters that a trial admits, nearest first, with no star used twice. */
function oneToOne(encounters: readonly Encounter[], trial: Trial, transform: Similarity): Encounter[] {
  const miss = ({ from, to }: Encounter): number => distance(applySimilarity(transform, from), to);
  const taken = new Set<Star>();
  return encounters
    .filter((each) => each.sourceStep <= trial.sourceStep && each.referenceStep <= trial.referenceStep)
    .filter((each) => each.radiusStep <= trial.radiusStep)
    .sort((a, b) => miss(a) - miss(b))
    .filter(({ from, to }) => !taken.has(from) && !taken.has(to) && taken.add(from).add(to));
}

export function weighEvidence(transform: Similarity, lists: StarLists, limits: SearchLimits): Evidence {
  const ranks = rankOnFrame(transform, lists, limits);
  const lastRadiusStep = stepOf(lists.pairingRadius, FIRST_RADIUS_PX);
  const encounters = findEncounters(transform, lists, ranks, radiusAt(lastRadiusStep + CONTROL_STEPS));
  const area = limits.width * limits.height * scaleOf(transform) ** 2;
  const trials = [...trialsOf(encounters, [lists.sources.points.length, ranks.size], lastRadiusStep, area)];
  const logTries = Array.from(
    { length: lastRadiusStep + 1 },
    (_, step) => Math.log(SEARCH_ALLOWANCE * trials.length) + logTransformCount(transform, radiusAt(step), limits),
  );
  // A fit can tune each parameter about `count` times more finely than the radius.
  const logFalseAlarms = ({ count, expected, radiusStep }: Trial): number =>
    logTries[radiusStep] + SIMILARITY_PARAMETERS * Math.log(Math.max(count, 1)) + logPoissonTail(count, expected);
  const scores = trials.map(logFalseAlarms);
  const best = trials[scores.indexOf(Math.min(...scores))];
  const pairs = oneToOne(encounters, best, transform);
  return {
    log10FalseAlarms: logFalseAlarms({ ...best, count: pairs.length }) / Math.LN10,
    pairs,
    radiusPx: radiusAt(best.radiusStep),
  };
}
