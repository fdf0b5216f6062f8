import { chebyshevTerms, clamp, dot, LeastSquares, termCount } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";

interface Position {
  readonly x: number;
  readonly y: number;
}

/** The Chebyshev terms at a position within `bounds`. A position outside has the terms of the nearest edge. */
export function spatialTerms(bounds: Box, order: number, x: number, y: number, out?: Float64Array): Float64Array {
  const u = (2 * (x - bounds.x0 + 0.5)) / bounds.width - 1;
  const v = (2 * (y - bounds.y0 + 0.5)) / bounds.height - 1;
  return chebyshevTerms(order, clamp(u, -1, 1), clamp(v, -1, 1), out);
}

/** The positions at which samples of a smooth function best fix its terms up to `order`: the Chebyshev nodes. */
export function spatialNodes(bounds: Box, order: number): Position[] {
  const count = order + 1;
  const fractions = Array.from({ length: count }, (_, i) => (1 - Math.cos((Math.PI * (i + 0.5)) / count)) / 2);
  return fractions.flatMap((v) =>
    fractions.map((u) => ({ x: bounds.x0 - 0.5 + u * bounds.width, y: bounds.y0 - 0.5 + v * bounds.height })),
  );
}

/**
 * For an unweighted fit to values at `points`: how far each coefficient moves for a unit value at a position.
 * It is NaN if the points do not fix the fit.
 */
export function influenceOf(
  points: readonly Position[],
  bounds: Box,
  order: number,
): (x: number, y: number) => Float64Array {
  const count = termCount(order);
  const design = new LeastSquares(count);
  for (const { x, y } of points) design.add(spatialTerms(bounds, order, x, y), 0);
  const covariance = design.solve()?.covariance() ?? new Float64Array(count * count).fill(Number.NaN);
  return (x, y) => {
    const terms = spatialTerms(bounds, order, x, y);
    return terms.map((_, row) => dot(terms, covariance.subarray(row * count)));
  };
}

/** The highest order up to `maxOrder` at which a fit's variance is nowhere above `maxLeverage` times one point's. */
export function supportedOrder(
  points: readonly Position[],
  bounds: Box,
  maxOrder: number,
  maxLeverage: number,
): number {
  for (let order = maxOrder; order > 0; order--) {
    const influenceAt = influenceOf(points, bounds, order);
    const leverage = ({ x, y }: Position): number => dot(spatialTerms(bounds, order, x, y), influenceAt(x, y));
    if (spatialNodes(bounds, order).every((node) => leverage(node) <= maxLeverage)) return order;
  }
  return 0;
}
