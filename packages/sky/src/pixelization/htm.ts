import { UserError } from "@skyloom/base";
import { ConvexPolygon } from "../sphere/convex-polygon.ts";
import type { Region } from "../sphere/region.ts";
import { add, cross, dot, normalize, type SkyPoint, subtract, toVector, type Vector3 } from "../sphere/vector.ts";

// The Hierarchical Triangular Mesh (Kunszt, Szalay and Thakar 2001), numbered as Rubin numbers it.

type Triangle = readonly [Vector3, Vector3, Vector3];

/** The deepest level whose ids a double holds exactly. */
const MAX_DEPTH = 24;
const MAX_COVER_SIZE = 5_000_000;
const FIRST_ROOT_ID = 8;

const NORTH: Vector3 = [0, 0, 1];
const SOUTH: Vector3 = [0, 0, -1];
const RA_0: Vector3 = [1, 0, 0];
const RA_90: Vector3 = [0, 1, 0];
const RA_180: Vector3 = [-1, 0, 0];
const RA_270: Vector3 = [0, -1, 0];

const ROOTS: readonly Triangle[] = [
  [RA_0, SOUTH, RA_90],
  [RA_90, SOUTH, RA_180],
  [RA_180, SOUTH, RA_270],
  [RA_270, SOUTH, RA_0],
  [RA_0, NORTH, RA_270],
  [RA_270, NORTH, RA_180],
  [RA_180, NORTH, RA_90],
  [RA_90, NORTH, RA_0],
];

function children([v0, v1, v2]: Triangle): Triangle[] {
  const w0 = normalize(add(v1, v2));
  const w1 = normalize(add(v0, v2));
  const w2 = normalize(add(v0, v1));
  return [
    [v0, w2, w1],
    [v1, w0, w2],
    [v2, w1, w0],
    [w0, w1, w2],
  ];
}

function checkDepth(depth: number): void {
  if (!Number.isInteger(depth) || depth < 0 || depth > MAX_DEPTH) {
    throw new UserError(`${depth} is not an HTM depth.`, { hint: `Give a whole number from 0 to ${MAX_DEPTH}.` });
  }
}

function rootIndex([x, y, z]: Vector3): number {
  const quadrant = y > 0 ? (x > 0 ? 0 : 1) : y < 0 ? (x < 0 ? 2 : 3) : x >= 0 ? 0 : 2;
  return z < 0 ? quadrant : 7 - quadrant;
}

/** The id of the trixel that holds a point. */
export function htmIndex(point: SkyPoint, depth: number): number {
  checkDepth(depth);
  if (!Number.isFinite(point.ra + point.dec))
    throw new UserError(`RA ${point.ra}, Dec ${point.dec} is not on the sky.`);
  const vector = toVector(point);
  const isBeyondInnerEdge = ([, a, b]: Triangle): boolean => dot(cross(a, subtract(b, a)), vector) >= 0;
  const root = rootIndex(vector);
  let triangle = ROOTS[root];
  let id = FIRST_ROOT_ID + root;
  for (let level = 0; level < depth; level++) {
    const parts = children(triangle);
    let child = 0;
    while (child < 3 && !isBeyondInnerEdge(parts[child])) child++;
    triangle = parts[child];
    id = 4 * id + child;
  }
  return id;
}

/** The depth at which `id` names a trixel, if there is one. */
export function htmDepth(id: number): number | undefined {
  if (!Number.isInteger(id)) return undefined;
  for (let depth = 0, first = FIRST_ROOT_ID; depth <= MAX_DEPTH; depth++, first *= 4) {
    if (id >= first && id < 2 * first) return depth;
  }
  return undefined;
}

export function htmTrixel(id: number): ConvexPolygon {
  const depth = htmDepth(id);
  if (depth === undefined) {
    throw new UserError(`${id} is not an HTM id.`, { hint: "Ids at depth d run from 8 * 4^d to 16 * 4^d - 1." });
  }
  let triangle = ROOTS[Math.floor(id / 4 ** depth) - FIRST_ROOT_ID];
  for (let level = depth - 1; level >= 0; level--) triangle = children(triangle)[Math.floor(id / 4 ** level) % 4];
  return new ConvexPolygon(triangle);
}

/** The ids, ascending, of exactly those trixels that overlap a region. */
export function htmCover(region: Region, depth: number): number[] {
  checkDepth(depth);
  const ids: number[] = [];
  const visit = (triangle: Triangle, id: number, level: number): void => {
    if (!new ConvexPolygon(triangle).overlaps(region)) return;
    if (level < depth) {
      for (const [child, part] of children(triangle).entries()) visit(part, 4 * id + child, level + 1);
    } else if (ids.push(id) > MAX_COVER_SIZE) {
      throw new UserError(`the region covers more than ${MAX_COVER_SIZE} trixels at HTM depth ${depth}.`, {
        hint: "Use a smaller depth or a smaller region.",
      });
    }
  };
  for (const [root, triangle] of ROOTS.entries()) visit(triangle, FIRST_ROOT_ID + root, 0);
  return ids;
}
