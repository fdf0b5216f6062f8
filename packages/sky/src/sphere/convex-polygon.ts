import { UserError } from "@skyloom/base";
import { Circle } from "./circle.ts";
import { convexHull } from "./convex-hull.ts";
import type { Region } from "./region.ts";
import { TangentPlane } from "./tangent-plane.ts";
import {
  add,
  angleRad,
  cross,
  dot,
  edgeNormal,
  normalize,
  RAD_PER_ARCSEC,
  RAD_PER_DEG,
  type SkyPoint,
  toSkyPoint,
  toVector,
  type Vector3,
} from "./vector.ts";

/** Rounding error of a point's distance from an edge. Within it the point is on the edge, and so inside. */
const EDGE_TOLERANCE_RAD = 1e-15;
const PADDING_SIDES = 8;

/** A convex region bounded by great circles. Its boundary belongs to it. */
export class ConvexPolygon {
  readonly kind = "polygon";
  /** Unit vectors, counter-clockwise as seen from outside the sphere. */
  readonly vertices: readonly Vector3[];
  readonly #normals: readonly Vector3[];
  #bound: Circle | undefined;

  /** Takes vertices that are already convex and in order. For any other points, use `hull`. */
  constructor(vertices: readonly Vector3[]) {
    this.vertices = vertices;
    this.#normals = vertices.map((vertex, i) => edgeNormal(vertex, vertices[(i + 1) % vertices.length]));
  }

  /** The smallest convex polygon around points given in any order. */
  static hull(points: readonly SkyPoint[]): ConvexPolygon {
    return ConvexPolygon.#hullOfVectors(points.map(toVector));
  }

  static #hullOfVectors(vectors: readonly Vector3[]): ConvexPolygon {
    const vertices = convexHull(vectors);
    if (vertices.length < 3) {
      throw new UserError(`these ${vectors.length} points make no polygon on the sky.`, {
        hint: "Give three or more finite points, not all on one great circle, within one hemisphere.",
      });
    }
    return new ConvexPolygon(vertices);
  }

  get corners(): SkyPoint[] {
    return this.vertices.map(toSkyPoint);
  }

  get center(): SkyPoint {
    return this.boundingCircle().center;
  }

  contains(point: SkyPoint): boolean {
    return this.containsVector(toVector(point));
  }

  containsVector(vector: Vector3): boolean {
    for (const normal of this.#normals) if (!(dot(normal, vector) >= -EDGE_TOLERANCE_RAD)) return false;
    return true;
  }

  overlaps(other: Region): boolean {
    if (other.kind === "circle") return this.#distanceRad(other.axis) <= other.radiusDeg * RAD_PER_DEG;
    if (this.#hasEdgeExcluding(other) || other.#hasEdgeExcluding(this)) return false;
    if (other.vertices.some((vertex) => this.containsVector(vertex))) return true;
    if (this.vertices.some((vertex) => other.containsVector(vertex))) return true;
    return this.#hasEdgeCrossing(other);
  }

  /** A polygon that holds every point within `paddingArcsec` of this one, and little more. */
  padded(paddingArcsec: number): ConvexPolygon {
    if (paddingArcsec === 0) return this;
    const reach = Math.tan(paddingArcsec * RAD_PER_ARCSEC) / Math.cos(Math.PI / PADDING_SIDES);
    const around = (corner: SkyPoint): Vector3[] => {
      const plane = new TangentPlane(corner);
      return Array.from({ length: PADDING_SIDES }, (_, side) => {
        const angle = ((2 * side + 1) * Math.PI) / PADDING_SIDES;
        return normalize(plane.combine(reach * Math.cos(angle), reach * Math.sin(angle), 1));
      });
    };
    return ConvexPolygon.#hullOfVectors(this.corners.flatMap(around));
  }

  boundingCircle(): Circle {
    if (!this.#bound) {
      const axis = normalize(this.vertices.reduce(add));
      const radiusRad = this.vertices.reduce((most, vertex) => Math.max(most, angleRad(axis, vertex)), 0);
      // A circle wider than a hemisphere is not convex, so holding the corners would not make it hold the edges.
      const radiusDeg = radiusRad < Math.PI / 2 ? (radiusRad + 10 * EDGE_TOLERANCE_RAD) / RAD_PER_DEG : 180;
      this.#bound = new Circle(toSkyPoint(axis), radiusDeg);
    }
    return this.#bound;
  }

  #hasEdgeExcluding(other: ConvexPolygon): boolean {
    return this.#normals.some((normal) => other.vertices.every((vertex) => dot(normal, vertex) < -EDGE_TOLERANCE_RAD));
  }

  #hasEdgeCrossing(other: ConvexPolygon): boolean {
    return this.#normals.some((normal, i) => {
      const [a, b] = this.#edge(i);
      return other.#normals.some((otherNormal, j) => {
        const [c, d] = other.#edge(j);
        // Boundaries that cross do so twice, once each way, so one way is enough to look for.
        return dot(normal, c) < 0 && dot(normal, d) > 0 && dot(otherNormal, a) > 0 && dot(otherNormal, b) < 0;
      });
    });
  }

  #edge(index: number): [Vector3, Vector3] {
    return [this.vertices[index], this.vertices[(index + 1) % this.vertices.length]];
  }

  /** The angle to the nearest point of the polygon; 0 inside it. */
  #distanceRad(point: Vector3): number {
    if (this.containsVector(point)) return 0;
    let nearest = Math.PI;
    for (const [i, normal] of this.#normals.entries()) {
      const [start, end] = this.#edge(i);
      const isBesideEdge = dot(cross(normal, start), point) > 0 && dot(cross(end, normal), point) > 0;
      if (isBesideEdge) nearest = Math.min(nearest, Math.asin(Math.min(1, Math.abs(dot(normal, point)))));
      nearest = Math.min(nearest, angleRad(start, point));
    }
    return nearest;
  }
}
