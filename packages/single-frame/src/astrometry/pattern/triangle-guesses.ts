import { clamp } from "@skyloom/numeric";
import { type Point, squaredDistance } from "./point-grid.ts";
import { applySimilarity, fitSimilarity, type Similarity, scaleOf } from "./similarity.ts";
import type { SearchLimits, StarLists } from "./star-lists.ts";
import { type Triangle, TriangleIndex, trianglesOf } from "./triangles.ts";

const SOURCE_NEIGHBORS = { least: 9, most: 28 };
const REFERENCE_NEIGHBORS = 7;
/** Bounds the time spent on a field that has no solution. A count, so that the result does not depend on the machine. */
const MAX_WITNESSES_HEARD = 2_000_000;
/** Distortion changes the scale from place to place. */
const LOCAL_SCALE_SLACK = 0.01;

export function isWithinLimits(transform: Similarity, limits: SearchLimits): boolean {
  const { shift, parity, re, im } = transform;
  return (
    shift.x ** 2 + shift.y ** 2 <= limits.maxOffset ** 2 &&
    Math.abs(scaleOf(transform) - 1) <= limits.maxScaleError + LOCAL_SCALE_SLACK &&
    (parity === 1 ? Math.abs(Math.atan2(im, re)) <= limits.maxRotationRad : limits.allowMirror)
  );
}

/** Where the catalogue lists few of the sources, a source's catalogued neighbours are far down its list of all. */
function sourceNeighborCount({ sources, referenceDensity }: StarLists, { width, height }: SearchLimits): number {
  const { least, most } = SOURCE_NEIGHBORS;
  const sourcesPerReference = sources.points.length / (referenceDensity * width * height);
  return clamp(Math.round(least * sourcesPerReference), least, most);
}

/** For each source, the stars that can bear out its triangles: its brighter neighbours and its nearest ones. */
function witnessesOf({ sources }: StarLists, count: number, frameSize: number): Point[][] {
  return sources.points.map((_, index) => [
    ...new Set([
      ...sources.neighbors(index, count, index, frameSize),
      ...sources.neighbors(index, count, sources.points.length, frameSize),
    ]),
  ]);
}

/** Roughly, the chance that the witnesses would land this near to references if the transform were wrong. */
function chanceOfSupport(transform: Similarity, triangle: Triangle, witnesses: Point[], lists: StarLists): number {
  const expectedHits: number[] = [];
  for (const witness of witnesses) {
    if (triangle.corners.includes(witness)) continue;
    const predicted = applySimilarity(transform, witness);
    const found = lists.references.nearest(predicted, lists.pairingRadius);
    if (!found) continue;
    expectedHits.push(witnesses.length * lists.referenceDensity * Math.PI * squaredDistance(found, predicted));
  }
  let factorial = 1;
  let chance = 1;
  for (const [i, expected] of expectedHits.sort((a, b) => a - b).entries()) {
    factorial *= i + 1;
    chance = Math.min(chance, expected ** (i + 1) / factorial);
  }
  return chance;
}

/** Guesses of any rotation and parity, from pairs of like triangles that nearby stars bear out. */
export function* triangleGuesses(lists: StarLists, limits: SearchLimits): Generator<Similarity> {
  const frameSize = Math.hypot(limits.width, limits.height);
  const neighborCount = sourceNeighborCount(lists, limits);
  const index = new TriangleIndex(trianglesOf(lists.sources, neighborCount, frameSize), limits.maxScaleError);
  const witnesses = witnessesOf(lists, neighborCount, frameSize);
  let pairings = 0;
  let heard = 0;
  for (const reference of trianglesOf(lists.references, REFERENCE_NEIGHBORS, frameSize)) {
    for (const source of index.like(reference)) {
      pairings++;
      heard += witnesses[source.anchor].length;
      if (heard > MAX_WITNESSES_HEARD) return;
      const pairs = source.corners.map((from, i) => ({ from, to: reference.corners[i] }));
      const transform = fitSimilarity(pairs, source.handedness === reference.handedness ? 1 : -1);
      if (!isWithinLimits(transform, limits)) continue;
      // The bar rises with the number of tries, so only a few dozen wrong guesses ever get past it.
      if (chanceOfSupport(transform, source, witnesses[source.anchor], lists) * (pairings + 100) < 1) yield transform;
    }
  }
}
