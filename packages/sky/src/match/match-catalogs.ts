import type { SkyPoints } from "../sphere/vector.ts";
import { SkyIndex } from "./sky-index.ts";

/** Row `first[i]` of one catalogue is matched with row `second[i]` of the other. */
interface SkyMatches {
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly separationArcsec: Float64Array;
}

/** Pairs of points that are each other's nearest within the radius, in the order of `first`. No row is used twice. */
export function matchCatalogs(first: SkyPoints, second: SkyPoints, radiusArcsec: number): SkyMatches {
  const index = new SkyIndex(second, radiusArcsec);
  const nearestSecond = new Int32Array(first.ra.length).fill(-1);
  const nearestFirst = new Int32Array(second.ra.length).fill(-1);
  const firstSeparation = new Float64Array(first.ra.length).fill(Number.POSITIVE_INFINITY);
  const secondSeparation = new Float64Array(second.ra.length).fill(Number.POSITIVE_INFINITY);
  for (let row = 0; row < first.ra.length; row++) {
    index.forEachWithin(first.ra[row], first.dec[row], (other, separation) => {
      if (separation < firstSeparation[row]) {
        firstSeparation[row] = separation;
        nearestSecond[row] = other;
      }
      if (separation < secondSeparation[other]) {
        secondSeparation[other] = separation;
        nearestFirst[other] = row;
      }
    });
  }
  const rows = nearestSecond
    .map((other, row) => (other >= 0 && nearestFirst[other] === row ? row : -1))
    .filter((row) => row >= 0);
  return {
    first: rows,
    second: rows.map((row) => nearestSecond[row]),
    separationArcsec: Float64Array.from(rows, (row) => firstSeparation[row]),
  };
}
