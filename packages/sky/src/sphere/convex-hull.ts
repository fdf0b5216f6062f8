import { type PlanePoint, TangentPlane } from "./tangent-plane.ts";
import { add, dot, normalize, scale, toSkyPoint, type Vector3 } from "./vector.ts";

interface ProjectedVertex extends PlanePoint {
  readonly vector: Vector3;
}

/** A corner that stands out from its neighbours by less than this lies on their edge. */
const MIN_HEIGHT_DEG = 1e-13;
const MAX_CENTERING_STEPS = 200;

/** A direction less than 90 degrees from every vector, found by the perceptron rule. */
function commonHemisphere(vectors: readonly Vector3[]): Vector3 | undefined {
  let sum = scale(vectors.reduce(add), 1 / vectors.length);
  for (let step = 1; step <= MAX_CENTERING_STEPS; step++) {
    const center = normalize(sum);
    const outlier = vectors.find((vector) => !(dot(vector, center) > 1e-3));
    if (!outlier) return center;
    sum = add(sum, scale(outlier, 1 / (step + 1)));
  }
  return undefined;
}

function turnsLeft(a: PlanePoint, b: PlanePoint, c: PlanePoint): boolean {
  const [x1, y1, x2, y2] = [b.xi - a.xi, b.eta - a.eta, c.xi - b.xi, c.eta - b.eta];
  return x1 * y2 - y1 * x2 > 0;
}

function halfHull(sorted: readonly ProjectedVertex[]): ProjectedVertex[] {
  const chain: ProjectedVertex[] = [];
  for (const vertex of sorted) {
    while (chain.length >= 2 && !turnsLeft(chain[chain.length - 2], chain[chain.length - 1], vertex)) chain.pop();
    chain.push(vertex);
  }
  return chain.slice(0, -1);
}

/** Drops corners that rounding alone has made: repeats, and points along an edge. */
function withoutFlatCorners(ring: readonly ProjectedVertex[]): ProjectedVertex[] {
  const kept = [...ring];
  for (let i = kept.length - 1; i >= 0 && kept.length >= 3; i--) {
    const [a, b, c] = [kept[(i + kept.length - 1) % kept.length], kept[i], kept[(i + 1) % kept.length]];
    const twiceArea = (b.xi - a.xi) * (c.eta - a.eta) - (b.eta - a.eta) * (c.xi - a.xi);
    const heightDeg = twiceArea / Math.hypot(c.xi - a.xi, c.eta - a.eta);
    if (!(heightDeg > MIN_HEIGHT_DEG)) kept.splice(i, 1);
  }
  return kept;
}

/**
 * The corners of the hull, counter-clockwise from outside; none if the vectors fit in no hemisphere.
 * The gnomonic projection keeps great circles straight, so Andrew's monotone chain applies.
 */
export function convexHull(vectors: readonly Vector3[]): Vector3[] {
  const center = vectors.length > 0 ? commonHemisphere(vectors) : undefined;
  if (!center) return [];
  const plane = new TangentPlane(toSkyPoint(center));
  const sorted = vectors
    .map((vector) => ({ vector, ...plane.projectVector(vector) }))
    .sort((a, b) => a.xi - b.xi || a.eta - b.eta);
  return withoutFlatCorners([...halfHull(sorted), ...halfHull(sorted.toReversed())]).map(({ vector }) => vector);
}
