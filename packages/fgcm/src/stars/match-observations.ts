import { RAD_PER_DEG, SkyIndex, type SkyPoint, type SkyPoints, toSkyPoint } from "@skyloom/sky";

interface MatchedObjects {
  /** For each observation, the number of its object. */
  readonly objectOf: Int32Array;
  readonly positions: readonly SkyPoint[];
}

/**
 * Gathers observations into objects. Each object takes the free observations within the radius of their own mean
 * position, so that one stray centroid neither splits a star nor decides where it is.
 */
export function matchObservations(points: SkyPoints, radiusArcsec: number): MatchedObjects {
  const index = new SkyIndex(points, radiusArcsec);
  const objectOf = new Int32Array(points.ra.length).fill(-1);
  const positions: SkyPoint[] = [];
  const freeAround = ({ ra, dec }: SkyPoint): number[] => {
    const found: number[] = [];
    index.forEachWithin(ra, dec, (observation) => {
      if (objectOf[observation] < 0) found.push(observation);
    });
    return found;
  };

  for (let seed = 0; seed < objectOf.length; seed++) {
    // Centring can move an object off its seed, which then starts another.
    while (objectOf[seed] < 0) {
      const first = freeAround({ ra: points.ra[seed], dec: points.dec[seed] });
      const roughCentre = meanPosition(points, first);
      const members = first.length > 1 ? freeAround(roughCentre) : first;
      for (const observation of members) objectOf[observation] = positions.length;
      positions.push(members.length === first.length ? roughCentre : meanPosition(points, members));
    }
  }
  return { objectOf, positions };
}

function meanPosition({ ra, dec }: SkyPoints, members: readonly number[]): SkyPoint {
  let x = 0;
  let y = 0;
  let z = 0;
  for (const member of members) {
    const cosDec = Math.cos(dec[member] * RAD_PER_DEG);
    x += cosDec * Math.cos(ra[member] * RAD_PER_DEG);
    y += cosDec * Math.sin(ra[member] * RAD_PER_DEG);
    z += Math.sin(dec[member] * RAD_PER_DEG);
  }
  return toSkyPoint([x, y, z]);
}

export function asColumns(positions: readonly SkyPoint[]): { ra: Float64Array; dec: Float64Array } {
  return {
    ra: Float64Array.from(positions, ({ ra }) => ra),
    dec: Float64Array.from(positions, ({ dec }) => dec),
  };
}
