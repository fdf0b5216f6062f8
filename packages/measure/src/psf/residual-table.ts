import { dot, medianInPlace, termCount } from "@skyloom/numeric";
import { type Box, spatialTerms } from "@skyloom/survey";
import type { StarResidual } from "./star-residual.ts";
import { keepSignificant } from "./wiener-filter.ts";

interface TableLayout {
  readonly radius: number;
  readonly fwhmPx: number;
  readonly bounds: Box;
  readonly order: number;
}

/** Every star's value and weight at one node of the table. */
interface NodeSamples {
  readonly values: Float64Array;
  readonly weights: Float64Array;
  readonly scratch: Float64Array;
}

const OUTLIER_PULL = 4;
/** The table varies over the frame only within this many FWHM of the centre. */
const VARYING_RADIUS_FWHM = 2;

/**
 * The stars' common residual at any position, as in DAOPHOT (Stetson 1987). Each part of it is kept only so far as
 * it stands above its noise, so few or faint stars leave the analytic profile as it is.
 */
export function fitResidualTable(
  stars: readonly StarResidual[],
  layout: TableLayout,
): (x: number, y: number) => Float32Array {
  const { radius, fwhmPx } = layout;
  const size = 2 * radius + 1;
  const distances = new Float32Array(size * size).map((_, i) =>
    Math.hypot((i % size) - radius, Math.floor(i / size) - radius),
  );
  const modes = orthogonalModes(stars, layout).map((mode) => ({
    at: mode,
    atStars: Float64Array.from(stars, ({ x, y }) => mode(x, y)),
    values: new Float32Array(size * size),
    variances: new Float32Array(size * size),
  }));
  const [values, weights, scratch] = [0, 1, 2].map(() => new Float64Array(stars.length));
  const samples = { values, weights, scratch };
  for (let node = 0; node < size * size; node++) {
    gatherNode(stars, node, samples);
    for (const mode of distances[node] <= VARYING_RADIUS_FWHM * fwhmPx ? modes : [modes[0]]) {
      const { coefficient, variance } = takeOutMode(samples, mode.atStars);
      mode.values[node] = coefficient;
      mode.variances[node] = variance;
    }
  }
  for (const mode of modes) keepSignificant(mode, distances, Math.max(2, fwhmPx / 2));
  return (x, y) => {
    const table = new Float32Array(size * size);
    for (const mode of modes) {
      const amount = mode.at(x, y);
      for (let node = 0; node < table.length; node++) table[node] += amount * mode.values[node];
    }
    return table;
  };
}

/** The spatial terms, made orthogonal over the stars by Gram-Schmidt, so that each can be fitted and shrunk alone. */
function orthogonalModes(
  stars: readonly StarResidual[],
  { bounds, order }: TableLayout,
): ((x: number, y: number) => number)[] {
  const terms = stars.map(({ x, y }) => spatialTerms(bounds, order, x, y));
  const starWeights = stars.map(({ weights }) => weights[weights.length >> 1]);
  const inner = (a: Float64Array, b: Float64Array): number =>
    terms.reduce((sum, row, star) => sum + starWeights[star] * dot(a, row) * dot(b, row), 0);
  const modes: Float64Array[] = [];
  for (let term = 0; term < termCount(order); term++) {
    let mode = new Float64Array(termCount(order));
    mode[term] = 1;
    for (const earlier of modes) {
      const share = inner(mode, earlier) / inner(earlier, earlier);
      mode = mode.map((value, i) => value - share * earlier[i]);
    }
    modes.push(mode);
  }
  return modes.map((mode) => (x, y) => dot(mode, spatialTerms(bounds, order, x, y)));
}

/** Copies out every star's value at one node, and weights down those far from the median. */
function gatherNode(stars: readonly StarResidual[], node: number, { values, weights, scratch }: NodeSamples): void {
  let meanWeight = 0;
  for (let star = 0; star < stars.length; star++) {
    values[star] = stars[star].values[node];
    weights[star] = stars[star].weights[node];
    meanWeight += weights[star] / stars.length;
  }
  // The median is of the stars that carry the weight: that of the many faint ones would be noise.
  let count = 0;
  for (let star = 0; star < stars.length; star++)
    if (weights[star] >= 0.1 * meanWeight) scratch[count++] = values[star];
  const middle = medianInPlace(scratch.subarray(0, count));
  for (let star = 0; star < stars.length; star++) {
    weights[star] /= 1 + (weights[star] * (values[star] - middle) ** 2) / OUTLIER_PULL ** 2;
  }
}

/** Fits one mode to the values, and subtracts it from them. */
function takeOutMode({ values, weights }: NodeSamples, mode: Float64Array): { coefficient: number; variance: number } {
  let product = 0;
  let norm = 0;
  for (let star = 0; star < values.length; star++) {
    product += weights[star] * mode[star] * values[star];
    norm += weights[star] * mode[star] ** 2;
  }
  if (!(norm > 0)) return { coefficient: 0, variance: 0 };
  const coefficient = product / norm;
  let scatter = 0;
  for (let star = 0; star < values.length; star++) {
    values[star] -= coefficient * mode[star];
    scatter += (weights[star] * mode[star] * values[star]) ** 2;
  }
  return { coefficient, variance: Math.max(scatter / norm ** 2, 1 / norm) };
}
