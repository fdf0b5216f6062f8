import { type Point, type PointGrid, squaredDistance } from "./point-grid.ts";

/** A triangle, described so that turning, mirroring and shifting it change only `handedness`. */
export interface Triangle {
  /** The ends of the longest side, then the apex, which is nearer to the first. */
  readonly corners: readonly [Point, Point, Point];
  readonly baseLength: number;
  /** Where the apex is, along and across the base, as fractions of it. */
  readonly along: number;
  readonly across: number;
  readonly handedness: 1 | -1;
  /** The index of its faintest star. */
  readonly anchor: number;
}

/** Smaller triangles have no measurable shape, and flatter ones no handedness. */
const MIN_BASE_PX = 20;
const MIN_ACROSS = 0.04;
/** How far an apex may be from its place: errors of position, and distortion that grows with size. */
const POSITION_TOLERANCE_PX = 1;
const SHAPE_TOLERANCE = 0.008;
const SHAPE_BIN = 0.02;
const SIZE_BIN = 0.2;
const SHAPE_BINS_ACROSS = 64;

function orderCorners(p: Point, q: Point, r: Point): Triangle["corners"] {
  const facingP = squaredDistance(q, r);
  const facingQ = squaredDistance(p, r);
  const facingR = squaredDistance(p, q);
  if (facingR >= facingP && facingR >= facingQ) return facingQ < facingP ? [p, q, r] : [q, p, r];
  if (facingQ >= facingP) return facingR < facingP ? [p, r, q] : [r, p, q];
  return facingR < facingQ ? [q, r, p] : [r, q, p];
}

function describe(corners: Triangle["corners"], anchor: number): Triangle {
  const [start, end, apex] = corners;
  const square = squaredDistance(start, end);
  const along = ((apex.x - start.x) * (end.x - start.x) + (apex.y - start.y) * (end.y - start.y)) / square;
  const side = ((apex.y - start.y) * (end.x - start.x) - (apex.x - start.x) * (end.y - start.y)) / square;
  return {
    corners,
    baseLength: Math.sqrt(square),
    along,
    across: Math.abs(side),
    handedness: side > 0 ? 1 : -1,
    anchor,
  };
}

/**
 * The triangles that each star makes with pairs of its nearest brighter neighbours. Bright stars make large ones and
 * faint stars small ones, so two catalogues of the same sky share triangles whatever their depths.
 */
export function* trianglesOf(stars: PointGrid, neighborCount: number, maxSize: number): Generator<Triangle> {
  for (const [anchor, star] of stars.points.entries()) {
    const neighbors = stars.neighbors(anchor, neighborCount, anchor, maxSize);
    for (let i = 1; i < neighbors.length; i++) {
      for (let j = 0; j < i; j++) {
        const triangle = describe(orderCorners(star, neighbors[i], neighbors[j]), anchor);
        if (triangle.baseLength >= MIN_BASE_PX && triangle.across >= MIN_ACROSS) yield triangle;
      }
    }
  }
}

const toleranceOf = ({ baseLength }: Triangle): number => SHAPE_TOLERANCE + POSITION_TOLERANCE_PX / baseLength;

const shapeBin = (fraction: number): number => Math.max(0, Math.floor(fraction / SHAPE_BIN));

const sizeBin = (length: number): number => Math.floor(Math.log(length) / SIZE_BIN);

const binKey = (along: number, across: number, size: number): number =>
  (size * SHAPE_BINS_ACROSS + along) * SHAPE_BINS_ACROSS + across;

/** Finds triangles of the same shape as another, and of nearly its size. */
export class TriangleIndex {
  readonly #bins = new Map<number, Triangle[]>();
  readonly #maxScaleError: number;

  constructor(triangles: Iterable<Triangle>, maxScaleError: number) {
    this.#maxScaleError = maxScaleError + SHAPE_TOLERANCE;
    for (const triangle of triangles) {
      const { along, across, baseLength } = triangle;
      const tolerance = toleranceOf(triangle);
      for (let i = shapeBin(along - tolerance); i <= shapeBin(along + tolerance); i++) {
        for (let j = shapeBin(across - tolerance); j <= shapeBin(across + tolerance); j++) {
          const key = binKey(i, j, sizeBin(baseLength));
          const bin = this.#bins.get(key);
          if (bin) bin.push(triangle);
          else this.#bins.set(key, [triangle]);
        }
      }
    }
  }

  like({ along, across, baseLength }: Triangle): Triangle[] {
    const [shortest, longest] = [baseLength / (1 + this.#maxScaleError), baseLength / (1 - this.#maxScaleError)];
    const found: Triangle[] = [];
    for (let size = sizeBin(shortest); size <= sizeBin(longest); size++) {
      for (const other of this.#bins.get(binKey(shapeBin(along), shapeBin(across), size)) ?? []) {
        if (other.baseLength < shortest || other.baseLength > longest) continue;
        if ((along - other.along) ** 2 + (across - other.across) ** 2 <= toleranceOf(other) ** 2) found.push(other);
      }
    }
    return found;
  }
}
