import type { Absorber } from "../atmosphere/atmosphere.ts";
import type { DepthGrid, LogAxis } from "./look-up-table.ts";

/** One absorber's transmission at every wavelength, on the nodes of a grid and in the standard atmosphere. */
export interface TransmissionGrid {
  readonly amount: LogAxis;
  readonly secZenith: LogAxis;
  readonly nodes: readonly Float64Array[];
  readonly standard: Float64Array;
}

/**
 * A bin's error goes as its share of the photons times its width squared. This limit on the product, in square
 * Angstrom, gives bins of about 35 Angstrom inside a broad band and much wider ones in its leaks.
 */
const MAX_BIN_MOMENT = 30;
const MIN_DEPTH = 1e-9;
const MIN_TRANSMISSION = 1e-30;
/** Depths are kept to this many parts in one, which keeps the stored table short. */
const PRECISION = 1e5;

export function logAxis(low: number, high: number, step: number): LogAxis {
  return { first: Math.log(low), step, count: Math.ceil(Math.log(high / low) / step) + 1 };
}

function nodesOf({ first, step, count }: LogAxis): number[] {
  return Array.from({ length: count }, (_, node) => Math.exp(first + node * step));
}

export function tabulate(
  absorber: Absorber,
  amount: LogAxis,
  secZenith: LogAxis,
  standardDepths: Float64Array,
): TransmissionGrid {
  const nodes = nodesOf(amount).flatMap((value) => nodesOf(secZenith).map((path) => transmit(absorber(value, path))));
  return { amount, secZenith, nodes, standard: transmit(standardDepths) };
}

function transmit(depths: Float64Array): Float64Array {
  const transmission = new Float64Array(depths.length);
  for (let i = 0; i < depths.length; i++) transmission[i] = Math.max(Math.exp(-depths[i]), MIN_TRANSMISSION);
  return transmission;
}

/** The first sample of each bin, then the end of the last. Every bin holds some photons. */
export function chooseBins(wavelengths: Float64Array, weights: Float64Array): number[] {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const end = weights.findLastIndex((weight) => weight > 0) + 1;
  let first = weights.findIndex((weight) => weight > 0);
  const edges = [first];
  let share = 0;
  for (let i = first; i < end; i++) {
    const grown = share + weights[i] / total;
    if (share > 0 && grown * (wavelengths[i] - wavelengths[first]) ** 2 > MAX_BIN_MOMENT) {
      edges.push(i);
      first = i;
      share = 0;
    }
    share += weights[i] / total;
  }
  return [...edges, end];
}

export function sumInBins(edges: readonly number[], weights: Float64Array, values?: Float64Array): number[] {
  const sums: number[] = [];
  for (let bin = 0; bin + 1 < edges.length; bin++) {
    let sum = 0;
    for (let i = edges[bin]; i < edges[bin + 1]; i++) sum += values ? weights[i] * values[i] : weights[i];
    sums.push(sum);
  }
  return sums;
}

/** Averages an absorber's transmission over each bin, weighted by the photons that all else lets through. */
export function toDepthGrid(grid: TransmissionGrid, edges: readonly number[], weights: Float64Array): DepthGrid {
  const unabsorbed = weights.map((weight, i) => weight / grid.standard[i]);
  const totals = sumInBins(edges, unabsorbed);
  const lnDepths: number[] = [];
  for (const transmission of grid.nodes) {
    for (const [bin, sum] of sumInBins(edges, unabsorbed, transmission).entries()) {
      const depth = Math.max(-Math.log(sum / totals[bin]), MIN_DEPTH);
      lnDepths.push(Math.round(Math.log(depth) * PRECISION) / PRECISION);
    }
  }
  return { amount: grid.amount, secZenith: grid.secZenith, lnDepths };
}
