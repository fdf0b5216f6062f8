import { clamp } from "@skyloom/numeric";
import type { Domain } from "./frame.ts";
import type { HistogramLayer, LineLayer } from "./plot-spec.ts";

const [MIN_BINS, MAX_BINS] = [40, 80];

/** A histogram as the line that runs along the tops of its bins. */
export function histogramOutline({ x: values, ...style }: HistogramLayer, [low, high]: Domain): LineLayer {
  const binCount = clamp(Math.round(4 * Math.sqrt(values.length)), MIN_BINS, MAX_BINS);
  const binWidth = (high - low) / binCount;
  const counts = new Float64Array(binCount);
  for (let i = 0; i < values.length; i++) {
    if (values[i] >= low && values[i] <= high)
      counts[Math.min(binCount - 1, Math.floor((values[i] - low) / binWidth))]++;
  }
  const edges = Array.from({ length: binCount + 1 }, (_, edge) => edge);
  return {
    ...style,
    kind: "line",
    x: edges.flatMap((edge) => [low + edge * binWidth, low + edge * binWidth]),
    y: edges.flatMap((edge) => [counts[edge - 1] ?? 0, counts[edge] ?? 0]),
  };
}
