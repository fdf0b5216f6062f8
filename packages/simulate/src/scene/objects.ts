import { Random } from "@skyloom/base";
import { type SkyPoint, TangentPlane } from "@skyloom/sky";

/** An exponential disc. */
export interface GalaxyShape {
  /** Along the major axis. */
  readonly halfLightRadiusArcsec: number;
  readonly axisRatio: number;
  /** Of the major axis, east of north. */
  readonly positionAngleDeg: number;
}

export interface SkyObject extends SkyPoint {
  readonly id: bigint;
  /** Total AB magnitudes, by band. */
  readonly mag: Readonly<Record<string, number>>;
  /** A star has none. */
  readonly galaxy?: GalaxyShape;
}

interface FieldOptions {
  readonly seed: number | string;
  readonly center: SkyPoint;
  /** The objects fill a square of this side, with north up. */
  readonly sizeArcsec: number;
  readonly starCount: number;
  readonly galaxyCount?: number;
  /** The stars of a cluster at the centre, with a main sequence, a turn-off, a giant branch and a red clump. */
  readonly clusterStarCount?: number;
  /** The range of r magnitudes; 15 to 21 by default. Galaxies keep to its fainter two thirds. */
  readonly magRange?: readonly [brightest: number, faintest: number];
}

/** Above 2^53, as the ids of real catalogues are. */
const FIRST_ID = 2n ** 60n;

/** The rise of log10(count) with each magnitude. */
const STAR_COUNT_SLOPE = 0.12;
const GALAXY_COUNT_SLOPE = 0.35;

function drawMagnitude(random: Random, brightest: number, faintest: number, slope: number): number {
  const brightestShare = 10 ** (slope * (brightest - faintest));
  return faintest + Math.log10(random.uniform(brightestShare, 1)) / slope;
}

/** Magnitudes along the stellar locus, where r - i follows g - r and then climbs among the M dwarfs. */
function magnitudesOf(r: number, gMinusR: number, random: Random): Record<string, number> {
  const rMinusI = 0.45 * gMinusR - 0.04 + 1.5 * Math.max(0, gMinusR - 1.1) ** 2 + random.normal(0, 0.01);
  return { g: r + gMinusR, r, i: r - rMinusI, z: r - 1.55 * rMinusI + 0.03 };
}

function fieldStar(random: Random, brightest: number, faintest: number): Record<string, number> {
  const gMinusR = random.uniform() < 0.7 ? random.normal(0.6, 0.16) : random.uniform(0.8, 1.45);
  return magnitudesOf(drawMagnitude(random, brightest, faintest, STAR_COUNT_SLOPE), gMinusR, random);
}

/** A sketch of an old open cluster, whose turn-off is 2.2 mag below the brightest star. */
function clusterStar(random: Random, brightest: number, faintest: number): Record<string, number> {
  const turnOff = brightest + 2.2;
  const stage = random.uniform();
  if (stage < 0.06) return magnitudesOf(random.normal(turnOff - 1.6, 0.05), random.normal(0.78, 0.015), random);
  if (stage < 0.16) {
    const climb = random.uniform() ** 1.5;
    return magnitudesOf(turnOff - 0.3 - 1.9 * climb, 0.76 + 0.25 * climb, random);
  }
  if (stage < 0.21) return magnitudesOf(random.normal(turnOff - 0.35, 0.03), random.uniform(0.38, 0.76), random);
  const depth = drawMagnitude(random, -0.35, faintest - turnOff, STAR_COUNT_SLOPE / 2);
  const gMinusR = depth < 0 ? 0.3 + 0.65 * depth ** 2 : 0.3 + 0.06 * depth + 0.03 * depth ** 2;
  return magnitudesOf(turnOff + depth, Math.min(1.45, gMinusR) + random.normal(0, 0.008), random);
}

/** Stars and galaxies around any point of the sky, with magnitudes in g, r, i and z. */
export function simulateField(options: FieldOptions): SkyObject[] {
  const { starCount, galaxyCount = 0, clusterStarCount = 0, magRange = [15, 21] } = options;
  const [brightest, faintest] = magRange;
  const random = new Random(`field ${options.seed}`);
  const plane = new TangentPlane(options.center);
  const halfDeg = options.sizeArcsec / 7200;
  const anywhere = (): SkyPoint =>
    plane.deproject(random.uniform(-halfDeg, halfDeg), random.uniform(-halfDeg, halfDeg));
  const objects: Omit<SkyObject, "id">[] = [];

  for (let i = 0; i < starCount; i++) objects.push({ ...anywhere(), mag: fieldStar(random, brightest, faintest) });
  for (let i = 0; i < clusterStarCount; i++) {
    const position = plane.deproject(random.normal(0, halfDeg / 2.5), random.normal(0, halfDeg / 2.5));
    objects.push({ ...position, mag: clusterStar(random, brightest, faintest) });
  }
  for (let i = 0; i < galaxyCount; i++) {
    const r = drawMagnitude(random, brightest + (faintest - brightest) / 3, faintest, GALAXY_COUNT_SLOPE);
    const galaxy = {
      halfLightRadiusArcsec: random.uniform(0.8, 1.6) * 10 ** (0.08 * (faintest - r)),
      axisRatio: random.uniform(0.4, 1),
      positionAngleDeg: random.uniform(0, 180),
    };
    objects.push({ ...anywhere(), mag: magnitudesOf(r, random.normal(0.85, 0.15), random), galaxy });
  }
  return objects.map((object, index) => ({ id: FIRST_ID + BigInt(index), ...object }));
}
