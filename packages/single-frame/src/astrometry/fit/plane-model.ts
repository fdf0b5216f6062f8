import { dot, LeastSquares, polynomialTerms, termCount } from "@skyloom/numeric";
import { type Point, squaredDistance } from "../pattern/point-grid.ts";
import { applySimilarity, fitSimilarity, type PointPair, weightedCenter } from "../pattern/similarity.ts";

/** A kind of map of the plane, whose argument is scaled to about [-1, 1]. */
export interface ModelForm {
  /** The highest power; 0 for a shift, turn and scaling alone. */
  readonly order: number;
  /** Parameters for each coordinate. */
  readonly termCount: number;
  /** The terms that both coordinates are sums of. The next call overwrites them. */
  termsAt?(point: Point): Float64Array;
}

export interface PlaneModel {
  readonly form: ModelForm;
  predict(point: Point): Point;
  /** The variance of each coordinate of a prediction, if the weights were inverse variances. */
  variance(point: Point): number;
}

export const RIGID_FORM: ModelForm = { order: 0, termCount: 2 };

export function polynomialForm(order: number): Required<ModelForm> {
  const terms = new Float64Array(termCount(order));
  return { order, termCount: terms.length, termsAt: ({ x, y }) => polynomialTerms(order, x, y, terms) };
}

/** A polynomial with the two cubic terms of barrel distortion, which few stars suffice to measure. */
function radialForm(baseOrder: number): ModelForm {
  const terms = new Float64Array(termCount(baseOrder) + 2);
  const termsAt = ({ x, y }: Point): Float64Array => {
    polynomialTerms(baseOrder, x, y, terms);
    terms[terms.length - 2] = x * (x * x + y * y);
    terms[terms.length - 1] = y * (x * x + y * y);
    return terms;
  };
  return { order: 3, termCount: terms.length, termsAt };
}

/** From the stiffest to the most flexible. */
export function formsUpTo(maxOrder: number): ModelForm[] {
  const polynomials = Array.from({ length: maxOrder }, (_, i) => polynomialForm(i + 1));
  return [RIGID_FORM, ...polynomials, radialForm(1), radialForm(2)]
    .filter(({ order }) => order <= maxOrder)
    .sort((a, b) => a.termCount - b.termCount);
}

export function chiSquared({ predict }: PlaneModel, pairs: readonly PointPair[], weights: readonly number[]): number {
  return pairs.reduce((sum, { from, to }, i) => sum + weights[i] * squaredDistance(predict(from), to), 0);
}

function fitRigid(pairs: readonly PointPair[], weights: readonly number[]): PlaneModel | undefined {
  const center = weightedCenter(
    pairs.map(({ from }) => from),
    weights,
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const spread = pairs.reduce((sum, { from }, i) => sum + weights[i] * squaredDistance(from, center), 0);
  if (!(spread > 0)) return undefined;
  const [direct, mirrored] = ([1, -1] as const).map((parity): PlaneModel => {
    const transform = fitSimilarity(pairs, parity, weights);
    return {
      form: RIGID_FORM,
      predict: (point) => applySimilarity(transform, point),
      variance: (point) => 1 / total + squaredDistance(point, center) / spread,
    };
  });
  return chiSquared(direct, pairs, weights) <= chiSquared(mirrored, pairs, weights) ? direct : mirrored;
}

/** The coefficients of each output coordinate, and the covariance that both share. */
export function fitTerms(
  pairs: readonly PointPair[],
  { termCount, termsAt }: Omit<Required<ModelForm>, "order">,
  weights?: readonly number[],
): { x: Float64Array; y: Float64Array; covariance: Float64Array } | undefined {
  const [forX, forY] = [new LeastSquares(termCount), new LeastSquares(termCount)];
  for (const [i, { from, to }] of pairs.entries()) {
    const terms = termsAt(from);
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

/** Undefined if the pairs do not determine a model of this form. */
export function fitPlaneModel(
  pairs: readonly PointPair[],
  weights: readonly number[],
  form: ModelForm,
): PlaneModel | undefined {
  const { termsAt, termCount } = form;
  if (!termsAt) return fitRigid(pairs, weights);
  const fit = fitTerms(pairs, { termCount, termsAt }, weights);
  if (!fit) return undefined;
  return {
    form,
    predict(point) {
      const terms = termsAt(point);
      return { x: dot(fit.x, terms), y: dot(fit.y, terms) };
    },
    variance: (point) => quadraticForm(fit.covariance, termsAt(point)),
  };
}
