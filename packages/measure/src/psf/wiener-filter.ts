/** Values on a square grid, each with its variance. */
interface NoisyPlane {
  readonly values: Float32Array;
  readonly variances: Float32Array;
}

/** Power this much above the expected noise can still be chance. */
const NOISE_MARGIN = 1.3;

/**
 * Shrinks a plane, in place, to what stands above its noise. Each ring's mean is judged apart from the pattern
 * around each band of rings, because the mean is known much better.
 */
export function keepSignificant({ values, variances }: NoisyPlane, distances: Float32Array, bandWidthPx: number): void {
  const smooth = new Float32Array(values.length);
  const pattern = values.slice();
  for (const ring of groupBy(distances, Math.round)) {
    const mean = sumOver(ring, (node) => values[node]) / ring.length;
    const noise = sumOver(ring, (node) => variances[node]) / ring.length ** 2;
    for (const node of ring) {
      smooth[node] = mean * gain(mean * mean, noise);
      pattern[node] -= mean;
    }
  }
  for (const band of groupBy(distances, (distance) => Math.floor(distance / bandWidthPx))) {
    const power = sumOver(band, (node) => pattern[node] ** 2);
    const noise = sumOver(band, (node) => variances[node]);
    for (const node of band) values[node] = smooth[node] + gain(power, noise) * pattern[node];
  }
}

function gain(power: number, noise: number): number {
  return power > 0 ? Math.max(0, 1 - (NOISE_MARGIN * noise) / power) : 0;
}

function groupBy(distances: Float32Array, groupOf: (distance: number) => number): number[][] {
  const groups: number[][] = [];
  distances.forEach((distance, node) => {
    groups[groupOf(distance)] ??= [];
    groups[groupOf(distance)].push(node);
  });
  return groups.filter(Boolean);
}

function sumOver(nodes: readonly number[], valueAt: (node: number) => number): number {
  return nodes.reduce((sum, node) => sum + valueAt(node), 0);
}
