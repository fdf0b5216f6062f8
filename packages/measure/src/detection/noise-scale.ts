import { madSigma } from "@skyloom/numeric";
import type { Box } from "@skyloom/survey";
import type { MatchedFilter } from "./matched-filter.ts";

const SAMPLED_ROWS = 24;
const MAX_SAMPLES = 16_000;
const MIN_SAMPLES = 400;
const SKY_SHARE = 0.4;
/** An image with no noise at all, such as a model, must not bring the threshold down to rounding errors. */
const MIN_SCALE = 0.2;

/** Triples of smoothed pixels along one axis, in sigmas: their curvature, and a level that is independent of it. */
class Triples {
  readonly #curvatures: number[] = [];
  readonly #levels: number[] = [];
  readonly #curvatureSigma: number;
  readonly #outerWeight: number;

  /** `near` and `far` are the correlations of the smoothed noise between neighbours, and between the ends. */
  constructor(near: number, far: number) {
    this.#curvatureSigma = Math.sqrt(6 - 8 * near + 2 * far);
    this.#outerWeight = (1 - near) / (1 + far - 2 * near);
  }

  add(before: number, middle: number, after: number): void {
    if (!Number.isFinite(before + middle + after)) return;
    this.#curvatures.push((2 * middle - before - after) / this.#curvatureSigma);
    this.#levels.push(middle + this.#outerWeight * (before + after));
  }

  /** The scatter of the curvature in the triples at the commonest level, which hold neither sources nor defects. */
  scatter(): number {
    if (this.#levels.length < MIN_SAMPLES) return 1;
    const sorted = Float64Array.from(this.#levels).sort();
    const span = Math.floor(SKY_SHARE * sorted.length);
    let first = 0;
    for (let i = 1; i + span < sorted.length; i++) {
      if (sorted[i + span] - sorted[i] < sorted[first + span] - sorted[first]) first = i;
    }
    const isSky = (level: number): boolean => level >= sorted[first] && level <= sorted[first + span];
    const curvatures = this.#curvatures.filter((_, i) => isSky(this.#levels[i]));
    return madSigma(curvatures, 0);
  }
}

/**
 * The smoothed image's real noise over what its variance plane predicts. It differs from one when the gain is a
 * guess or the noise is correlated. It is taken from second differences, which the halos of a crowded field hardly
 * touch, and along both axes, so that stripes count.
 */
export function measureNoiseScale(filter: MatchedFilter, { width, height }: Box, sigmaPx: number): number {
  const lag = Math.ceil(2 * sigmaPx);
  const rowStep = Math.max(2 * lag, Math.floor(height / SAMPLED_ROWS));
  const step = Math.max(lag, Math.ceil((width * height) / rowStep / MAX_SAMPLES));
  const alongX = new Triples(filter.correlation(lag), filter.correlation(2 * lag));
  const alongY = new Triples(filter.correlation(lag), filter.correlation(2 * lag));
  for (let row = lag; row + lag < height; row += rowStep) {
    const [above, middle, below] = [row - lag, row, row + lag].map((y) => significanceRow(filter, y));
    for (let x = lag; x + lag < width; x += step) {
      alongX.add(middle[x - lag], middle[x], middle[x + lag]);
      alongY.add(above[x], middle[x], below[x]);
    }
  }
  return Math.max(MIN_SCALE, alongX.scatter(), alongY.scatter());
}

function significanceRow(filter: MatchedFilter, row: number): Float32Array {
  filter.smoothRow(row);
  const values = filter.signal.slice();
  for (let x = 0; x < values.length; x++) values[x] /= Math.sqrt(filter.variance[x]);
  return values;
}
