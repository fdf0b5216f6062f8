import { RAD_PER_ARCSEC, RAD_PER_DEG, type SkyPoints } from "../sphere/vector.ts";

/** Wider cells mean fewer of them for each search, and more points in each. */
const CELL_SIZE_IN_RADII = 6;
/** Keeps cell numbers within 32 bits. */
const MIN_CELL_SIZE = 1e-8;

const hashCell = (i: number, j: number, k: number): number => {
  const mixed = Math.imul(i, 0x9e3779b1) + Math.imul(j, 0x85ebca77) + Math.imul(k, 0xc2b2ae3d);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
};

function unitVectors({ ra, dec }: SkyPoints): Float64Array {
  const vectors = new Float64Array(3 * ra.length);
  for (let i = 0; i < ra.length; i++) {
    const cosDec = Math.cos(dec[i] * RAD_PER_DEG);
    vectors[3 * i] = cosDec * Math.cos(ra[i] * RAD_PER_DEG);
    vectors[3 * i + 1] = cosDec * Math.sin(ra[i] * RAD_PER_DEG);
    vectors[3 * i + 2] = Math.sin(dec[i] * RAD_PER_DEG);
  }
  return vectors;
}

/**
 * Finds the points within a fixed radius of any position. Unit vectors are hashed into a cubic grid, so RA 0 and the
 * poles are nothing special, and both building and searching take constant time for each point.
 * A point with a NaN coordinate is never found.
 */
export class SkyIndex {
  readonly #vectors: Float64Array;
  readonly #chord: number;
  readonly #cellsPerUnit: number;
  readonly #hashShift: number;
  /** Each bucket is a linked list: its first point, then for each point the next. -1 ends it. */
  readonly #first: Int32Array;
  readonly #next: Int32Array;

  constructor(points: SkyPoints, radiusArcsec: number) {
    const count = points.ra.length;
    const hashBits = Math.ceil(Math.log2(count + 1)) + 1;
    const vectors = unitVectors(points);
    this.#vectors = vectors;
    this.#chord = 2 * Math.sin(Math.min(radiusArcsec * RAD_PER_ARCSEC, Math.PI) / 2);
    this.#cellsPerUnit = 1 / Math.max(CELL_SIZE_IN_RADII * this.#chord, MIN_CELL_SIZE);
    this.#hashShift = 32 - hashBits;
    this.#first = new Int32Array(2 ** hashBits).fill(-1);
    this.#next = new Int32Array(count);
    for (let point = count - 1; point >= 0; point--) {
      const [x, y, z] = [vectors[3 * point], vectors[3 * point + 1], vectors[3 * point + 2]];
      if (Number.isNaN(x)) continue;
      const bucket = hashCell(this.#cell(x), this.#cell(y), this.#cell(z)) >>> this.#hashShift;
      this.#next[point] = this.#first[bucket];
      this.#first[bucket] = point;
    }
  }

  #cell(coordinate: number): number {
    return Math.floor(coordinate * this.#cellsPerUnit);
  }

  /** Calls `visit` once for each point within the radius. */
  forEachWithin(ra: number, dec: number, visit: (index: number, separationArcsec: number) => void): void {
    const cosDec = Math.cos(dec * RAD_PER_DEG);
    const x = cosDec * Math.cos(ra * RAD_PER_DEG);
    const y = cosDec * Math.sin(ra * RAD_PER_DEG);
    const z = Math.sin(dec * RAD_PER_DEG);
    const vectors = this.#vectors;
    const chord = this.#chord;
    for (let i = this.#cell(x - chord); i <= this.#cell(x + chord); i++) {
      for (let j = this.#cell(y - chord); j <= this.#cell(y + chord); j++) {
        for (let k = this.#cell(z - chord); k <= this.#cell(z + chord); k++) {
          for (let point = this.#first[hashCell(i, j, k) >>> this.#hashShift]; point >= 0; point = this.#next[point]) {
            const at = 3 * point;
            const square = (vectors[at] - x) ** 2 + (vectors[at + 1] - y) ** 2 + (vectors[at + 2] - z) ** 2;
            if (square > chord * chord || !this.#isInCell(at, i, j, k)) continue;
            visit(point, (2 * Math.asin(Math.sqrt(square) / 2)) / RAD_PER_ARCSEC);
          }
        }
      }
    }
  }

  /** Two cells of one search can share a bucket; this keeps a point from being visited for both. */
  #isInCell(at: number, i: number, j: number, k: number): boolean {
    const vectors = this.#vectors;
    return this.#cell(vectors[at]) === i && this.#cell(vectors[at + 1]) === j && this.#cell(vectors[at + 2]) === k;
  }

  /** The index of the nearest point within the radius, or -1. Of equally near points, the first. */
  nearest(ra: number, dec: number): number {
    let best = -1;
    let bestSeparation = Number.POSITIVE_INFINITY;
    this.forEachWithin(ra, dec, (index, separation) => {
      if (separation > bestSeparation || (separation === bestSeparation && index > best)) return;
      best = index;
      bestSeparation = separation;
    });
    return best;
  }
}
