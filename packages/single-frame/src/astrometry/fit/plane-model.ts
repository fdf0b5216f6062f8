import { dot, LeastSquares, polynomialTerms, termCount } from "@skyloom/numeric";
import { type Point, squaredDistance } from "../pattern/point-grid.ts";
import { applySimilarity, fitSimilarity, type PointPair, weightedCenter } from "../pattern/similarity.ts";

/** A fitted map of the plane, whose argument is scaled to about [-1, 1]. */
export interface PlaneModel {
  /** The polynomial's order; 0 for a shift, turn and scaling alone. */
  readonly order: number;
  /** Parameters for each coordinate. */
  readonly termCount: number;
  predict(point: Point): Point;
  /** The variance of each coordinate of a prediction, if the weights were inverse variances. */
  variance(point: Point): number;
}

export function chiSquared(
  model: Pick<PlaneModel, "predict">,
  pairs: readonly PointPair[],
  weights: readonly number[],
): number {
  return pairs.reduce((sum, { from, to }, i) => sum + weights[i] * squaredDistance(model.predict(from), to), 0);
}

function fitRigid(pairs: readonly PointPair[], weights: readonly number[]): PlaneModel | undefined {
  const center = weightedCenter(
    pairs.map(({ from }) => from),
    weights,
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const spread = pairs.reduce((sum, { from }, i) => sum + weights[i] * squaredDistance(from, center), 0);
  if (!(spread > 0)) return undefined;
  const [direct, mirrored] = ([1, -1] as const).map((parity) => {
    const transform = fitSimilarity(pairs, parity, weights);
    return { predict: (point: Point): Point => applySimilarity(transform, point) };
  });
  const { predict } = chiSquared(direct, pairs, weights) <= chiSquared(mirrored, pairs, weights) ? direct : mirrored;
  return { order: 0, termCount: 2, predict, variance: (point) => 1 / total + squaredDistance(point, center) / spread };
}

/** The coefficients of each output coordinate, and the covariance that both share. */
export function fitPolynomials(
  pairs: readonly PointPair[],
  order: number,
  weights?: readonly number[],
): { x: Float64Array; y: Float64Array; covariance: Float64Array } | undefined {
  const terms = new Float64Array(termCount(order));
  const [forX, forY] = [new LeastSquares(terms.length), new LeastSquares(terms.length)];
  for (const [i, { from, to }] of pairs.entries()) {
    polynomialTerms(order, from.x, from.y, terms);
    forX.add(terms, to.x, weights?.[i]);
    forY.add(terms, to.y, weights?.[i]);
  }
  const [x, y] = [forX.solve(), forY.solve()];
  return x && y && { x: x.coefficients, y: y.coefficients, covariance: x.covariance() };
}

function quadraticForm(matrix: Float64Array, vector: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < vector.length; i++) {
    let row = matrix[i * vector.length + i] * vector[i];
    for (let j = 0; j < i; j++) row += 2 * matrix[i * vector.length + j] * vector[j];
    sum += row * vector[i];
  }
  return sum;
}

/** Undefined if the pairs do not determine a model of this order. */
export function fitPlaneModel(
  pairs: readonly PointPair[],
  weights: readonly number[],
  order: number,
): PlaneModel | undefined {
  if (order === 0) return fitRigid(pairs, weights);
  const fit = fitPolynomials(pairs, order, weights);
  if (!fit) return undefined;
  const terms = new Float64Array(termCount(order));
  return {
    order,
    termCount: terms.length,
    predict(point) {
      polynomialTerms(order, point.x, point.y, terms);
      return { x: dot(fit.x, terms), y: dot(fit.y, terms) };
    },
    variance: (point) => quadraticForm(fit.covariance, polynomialTerms(order, point.x, point.y, terms)),
  };
}
