import { chebyshevTerms } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";

/** The Chebyshev terms at a position within `bounds`. A position outside has the terms of the nearest edge. */
export function spatialTerms(bounds: Box, order: number, x: number, y: number, out?: Float64Array): Float64Array {
  const u = (2 * (x - bounds.x0 + 0.5)) / bounds.width - 1;
  const v = (2 * (y - bounds.y0 + 0.5)) / bounds.height - 1;
  return chebyshevTerms(order, Math.min(Math.max(u, -1), 1), Math.min(Math.max(v, -1), 1), out);
}

/** The positions at which samples of a smooth function best fix its terms up to `order`: the Chebyshev nodes. */
export function spatialNodes(bounds: Box, order: number): { x: number; y: number }[] {
  const count = order + 1;
  const fractions = Array.from({ length: count }, (_, i) => (1 - Math.cos((Math.PI * (i + 0.5)) / count)) / 2);
  return fractions.flatMap((v) =>
    fractions.map((u) => ({ x: bounds.x0 - 0.5 + u * bounds.width, y: bounds.y0 - 0.5 + v * bounds.height })),
  );
}
