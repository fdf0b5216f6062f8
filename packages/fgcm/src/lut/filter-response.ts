import { MAG_PER_RELATIVE_FLUX } from "@skyloom/survey";
import { airmassOf, type Weather } from "../atmosphere/atmosphere.ts";
import type { BinnedAbsorbers, BinnedThroughput, DepthGrid, LogAxis } from "./look-up-table.ts";

/** The change of `lossMag` with each of the weather's parameters. */
export interface LossDerivatives {
  readonly lnTau: number;
  readonly alpha: number;
  readonly lnPwv: number;
  readonly lnOzone: number;
}

/** Evaluates one filter's look-up table: set the sky, then ask about any number of detectors. */
export class FilterResponse {
  /** Of each wavelength bin, under the sky that was last set. */
  readonly transmission: Float64Array;
  readonly #lnWavelengths: Float64Array;
  readonly #aerosol: Float64Array;
  readonly #water: BinDepths;
  readonly #ozone: BinDepths;
  readonly #air: BinDepths;

  constructor({ binWavelengthsAngstrom, water, ozone, air }: BinnedAbsorbers, aerosolPivotAngstrom: number) {
    const { length } = binWavelengthsAngstrom;
    this.transmission = new Float64Array(length);
    this.#lnWavelengths = Float64Array.from(binWavelengthsAngstrom, (at) => Math.log(at / aerosolPivotAngstrom));
    this.#aerosol = new Float64Array(length);
    this.#water = new BinDepths(water, length);
    this.#ozone = new BinDepths(ozone, length);
    this.#air = new BinDepths(air, length);
  }

  setSky(weather: Weather, secZenith: number): this {
    const water = this.#water.interpolate(weather.pwvMm, secZenith);
    const ozone = this.#ozone.interpolate(weather.ozoneDobson, secZenith);
    const air = this.#air.interpolate(weather.pressureHpa, secZenith);
    const aerosolAtPivot = weather.tau * airmassOf(secZenith);
    for (let bin = 0; bin < water.length; bin++) {
      this.#aerosol[bin] = aerosolAtPivot * Math.exp(-weather.alpha * this.#lnWavelengths[bin]);
      this.transmission[bin] = Math.exp(-(water[bin] + ozone[bin] + air[bin] + this.#aerosol[bin]));
    }
    return this;
  }

  /** -2.5 log10 of I0. */
  lossMag(throughput: BinnedThroughput): number {
    return -MAG_PER_RELATIVE_FLUX * Math.log(this.#integrate(throughput.i0));
  }

  /** I1 / I0: how far the passband lies to the red of the standard one. */
  shiftAngstrom(throughput: BinnedThroughput): number {
    return this.#integrate(throughput.i1) / this.#integrate(throughput.i0);
  }

  derivatives({ i0 }: BinnedThroughput): LossDerivatives {
    const scale = MAG_PER_RELATIVE_FLUX / this.#integrate(i0);
    let lnTau = 0;
    let alpha = 0;
    let lnPwv = 0;
    let lnOzone = 0;
    for (let bin = 0; bin < i0.length; bin++) {
      const weight = scale * i0[bin] * this.transmission[bin];
      lnTau += weight * this.#aerosol[bin];
      alpha -= weight * this.#aerosol[bin] * this.#lnWavelengths[bin];
      lnPwv += weight * this.#water.perLnAmount[bin];
      lnOzone += weight * this.#ozone.perLnAmount[bin];
    }
    return { lnTau, alpha, lnPwv, lnOzone };
  }

  #integrate(weights: readonly number[]): number {
    const { transmission } = this;
    let sum = 0;
    for (let bin = 0; bin < transmission.length; bin++) sum += weights[bin] * transmission[bin];
    return sum;
  }
}

/** Bilinear interpolation in a `DepthGrid`, into arrays that are used again. */
class BinDepths {
  /** The derivative of the last depths with the logarithm of the amount. */
  readonly perLnAmount: Float64Array;
  readonly #depths: Float64Array;
  readonly #grid: DepthGrid;
  readonly #lnDepths: Float64Array;

  constructor(grid: DepthGrid, binCount: number) {
    this.perLnAmount = new Float64Array(binCount);
    this.#depths = new Float64Array(binCount);
    this.#grid = grid;
    this.#lnDepths = new Float64Array(grid.lnDepths);
  }

  interpolate(amount: number, secZenith: number): Float64Array {
    const grid = this.#grid;
    const table = this.#lnDepths;
    const bins = this.#depths.length;
    const row = locate(grid.amount, amount);
    const column = locate(grid.secZenith, secZenith);
    const lower = (row.node * grid.secZenith.count + column.node) * bins;
    const upper = lower + grid.secZenith.count * bins;
    for (let bin = 0; bin < bins; bin++) {
      const less = table[lower + bin] + column.fraction * (table[lower + bins + bin] - table[lower + bin]);
      const more = table[upper + bin] + column.fraction * (table[upper + bins + bin] - table[upper + bin]);
      const depth = Math.exp(less + row.fraction * (more - less));
      this.#depths[bin] = depth;
      this.perLnAmount[bin] = (depth * (more - less)) / grid.amount.step;
    }
    return this.#depths;
  }
}

function locate({ first, step, count }: LogAxis, value: number): { node: number; fraction: number } {
  const position = (Math.log(value) - first) / step;
  const node = Math.max(0, Math.min(count - 2, Math.floor(position)));
  return { node, fraction: position - node };
}
