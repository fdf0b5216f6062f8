import { groupBy } from "@skyloom/base";
import type { LightCurves } from "./light-curves.ts";
import type { Band, SurveyLayout, Visit } from "./survey-layout.ts";

/** Visits of one band that shared stars tie together, and the light curves of those stars. */
export interface Island {
  readonly band: Band;
  readonly visits: readonly Visit[];
  readonly curves: readonly number[];
}

/** Every island that has stars, largest first. */
export function findIslands({ visits, frames }: SurveyLayout, { starts, frame }: LightCurves): Island[] {
  const visitOfFrame = Int32Array.from(frames, ({ visit }) => visit.index);
  const parent = Int32Array.from(visits.keys());
  const rootOf = (visit: number): number => {
    let root = visit;
    while (parent[root] !== root) {
      parent[root] = parent[parent[root]];
      root = parent[root];
    }
    return root;
  };

  const filled: number[] = [];
  for (let curve = 0; curve + 1 < starts.length; curve++) {
    if (starts[curve + 1] === starts[curve]) continue;
    filled.push(curve);
    const root = rootOf(visitOfFrame[frame[starts[curve]]]);
    for (let i = starts[curve] + 1; i < starts[curve + 1]; i++) parent[rootOf(visitOfFrame[frame[i]])] = root;
  }
  const visitsOf = groupBy(visits, (visit) => rootOf(visit.index));
  const curvesOf = groupBy(filled, (curve) => rootOf(visitOfFrame[frame[starts[curve]]]));
  const islands = [...curvesOf].map(([root, curves]) => ({
    band: visits[root].band,
    visits: visitsOf.get(root) ?? [],
    curves,
  }));
  return islands.sort((a, b) => b.visits.length - a.visits.length || b.curves.length - a.curves.length);
}

const MIN_CLEAR_VISITS = 3;
const MIN_CLEAR_SHARE = 0.25;

/**
 * The brightest visit of an island looks clear whatever its cloud, since nothing shows it up. So an island's visits
 * count as clear only if several agree, and, in any but a band's largest, a fair share of them. This gives the rest.
 */
export function unprovenVisits(islands: readonly Island[], looksClear: readonly boolean[]): Visit[] {
  return [...groupBy(islands, (island) => island.band).values()].flatMap((inBand) =>
    inBand.flatMap(({ visits }, rank) => {
      const clear = visits.filter(({ index }) => looksClear[index]);
      const needed = Math.max(
        Math.min(MIN_CLEAR_VISITS, visits.length),
        rank > 0 ? MIN_CLEAR_SHARE * visits.length : 0,
      );
      return clear.length < needed ? clear : [];
    }),
  );
}
