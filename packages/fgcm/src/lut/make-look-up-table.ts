import { UserError } from "@skyloom/base";
import { dot, interpolateLinear } from "@skyloom/numeric";
import { type Absorber, type Atmosphere, transmissionOf } from "../atmosphere/atmosphere.ts";
import { FilterResponse } from "./filter-response.ts";
import type { BinnedAbsorbers, CurveSource, FilterLut, LookUpTable, StandardPassband } from "./look-up-table.ts";
import { chooseBins, logAxis, sumInBins, type TransmissionGrid, tabulate, toDepthGrid } from "./wavelength-bins.ts";

/** The throughput of telescope, filter and detector, without the atmosphere. */
export interface FilterCurves {
  readonly name: string;
  readonly band: string;
  readonly source: CurveSource;
  readonly wavelengthsAngstrom: ArrayLike<number>;
  /** One curve for the whole camera, or one for each of `detectors`. */
  readonly throughputs: readonly ArrayLike<number>[];
  readonly detectors?: readonly number[];
}

interface SampledFilter extends FilterCurves {
  /** At the atmosphere's wavelengths. */
  readonly curves: readonly Float64Array[];
  readonly meanCurve: Float64Array;
}

type AbsorberGrids = Readonly<Record<"water" | "ozone" | "air", TransmissionGrid>>;

/** The share of a curve's area that may lie where the atmosphere is not known. */
const MAX_AREA_OUTSIDE = 0.01;
const SPECTRUM_BIN_ANGSTROM = 100;

/** `standardFilters` names the filter that defines a band. The default is the one of the band's name, or its first. */
export function makeLookUpTable(
  atmosphere: Atmosphere,
  filters: readonly FilterCurves[],
  standardFilters: Readonly<Record<string, string>> = {},
): LookUpTable {
  const sampled = filters.map((filter) => sampleFilter(filter, atmosphere.wavelengthsAngstrom));
  const bands = [...new Set(filters.map((filter) => filter.band))];
  const passbands = bands.map((band) => standardPassband(atmosphere, standardFilter(band, sampled, standardFilters)));
  const grids = tabulateAbsorbers(atmosphere);
  return {
    atmosphere: atmosphere.name,
    aerosolPivotAngstrom: atmosphere.aerosolPivotAngstrom,
    standardWeather: atmosphere.standardWeather,
    standardSecZenith: atmosphere.standardSecZenith,
    wavelengthsAngstrom: [...atmosphere.wavelengthsAngstrom],
    standardTransmission: [...atmosphere.standardTransmission],
    passbands: passbands.toSorted((a, b) => a.wavelengthAngstrom - b.wavelengthAngstrom),
    filters: sampled.map((filter) => binFilter(atmosphere, grids, filter, passbands[bands.indexOf(filter.band)])),
    wholeSpectrum: binWholeSpectrum(atmosphere.wavelengthsAngstrom, grids),
  };
}

function sampleFilter(filter: FilterCurves, wavelengths: Float64Array): SampledFilter {
  const known = filter.wavelengthsAngstrom;
  const covers = (wavelength: number): boolean => wavelength >= known[0] && wavelength <= known[known.length - 1];
  const curves = filter.throughputs.map((throughput) => {
    const curve = wavelengths.map((at) => (covers(at) ? Math.max(0, interpolateLinear(known, throughput, at)) : 0));
    if (!(dot(curve, intervalsOf(wavelengths)) > (1 - MAX_AREA_OUTSIDE) * dot(throughput, intervalsOf(known)))) {
      throw new UserError(
        `the throughput of filter "${filter.name}" is empty, or reaches beyond the atmosphere's ` +
          `${wavelengths[0]} to ${wavelengths.at(-1)} Angstrom.`,
        { hint: "Check the curve and the unit of its wavelengths, or give an atmosphere table that covers it." },
      );
    }
    return curve;
  });
  const meanCurve = wavelengths.map((_, i) => curves.reduce((sum, curve) => sum + curve[i], 0) / curves.length);
  return { ...filter, curves, meanCurve };
}

/** The stretch of wavelength that each sample stands for, by the trapezoid rule. */
function intervalsOf(wavelengths: ArrayLike<number>): Float64Array {
  const last = wavelengths.length - 1;
  return Float64Array.from(
    wavelengths,
    (_, i) => (wavelengths[Math.min(i + 1, last)] - wavelengths[Math.max(i - 1, 0)]) / 2,
  );
}

/** What each wavelength adds to I0, which counts the photons of a flat f_nu source. */
function photonWeights(wavelengths: Float64Array, curve: Float64Array, transmission: Float64Array): Float64Array {
  return intervalsOf(wavelengths).map((interval, i) => (curve[i] * transmission[i] * interval) / wavelengths[i]);
}

function standardFilter(
  band: string,
  filters: readonly SampledFilter[],
  chosen: Readonly<Record<string, string>>,
): SampledFilter {
  const candidates = filters.filter((filter) => filter.band === band);
  const isChosen = Object.hasOwn(chosen, band);
  const named = candidates.find((filter) => filter.name === (isChosen ? chosen[band] : band));
  if (named || !isChosen) return named ?? candidates[0];
  throw new UserError(`the standard filter "${chosen[band]}" is not a filter of band ${band}.`, {
    hint: `In standardFilters, choose among: ${candidates.map((filter) => filter.name).join(", ")}.`,
  });
}

function standardPassband(atmosphere: Atmosphere, filter: SampledFilter): StandardPassband {
  const { wavelengthsAngstrom, standardTransmission } = atmosphere;
  const weights = photonWeights(wavelengthsAngstrom, filter.meanCurve, standardTransmission);
  const i0 = weights.reduce((sum, weight) => sum + weight, 0);
  return {
    band: filter.band,
    filter: filter.name,
    source: filter.source,
    wavelengthAngstrom: dot(weights, wavelengthsAngstrom) / i0,
    i0,
    throughput: Array.from(filter.meanCurve, (value, i) => value * standardTransmission[i]),
  };
}

/** The grids span any usable night. Beyond them, depths run on as power laws. */
function tabulateAbsorbers(atmosphere: Atmosphere): AbsorberGrids {
  const { pressureHpa, pwvMm, ozoneDobson } = atmosphere.standardWeather;
  const paths = logAxis(1, 4, 0.08);
  const grid = (absorber: Absorber, standard: number, low: number, high: number, step: number): TransmissionGrid =>
    tabulate(absorber, logAxis(low, high, step), paths, absorber(standard, atmosphere.standardSecZenith));
  return {
    water: grid(atmosphere.water, pwvMm, 0.1, 40, 0.125),
    ozone: grid(atmosphere.ozone, ozoneDobson, 150, 500, 0.1),
    air: grid(atmosphere.air, pressureHpa, 0.9 * pressureHpa, 1.1 * pressureHpa, 0.1),
  };
}

function binAbsorbers(
  grids: AbsorberGrids,
  wavelengths: Float64Array,
  edges: readonly number[],
  weights: Float64Array,
): BinnedAbsorbers {
  const totals = sumInBins(edges, weights);
  return {
    binWavelengthsAngstrom: sumInBins(edges, weights, wavelengths).map((sum, bin) => sum / totals[bin]),
    water: toDepthGrid(grids.water, edges, weights),
    ozone: toDepthGrid(grids.ozone, edges, weights),
    air: toDepthGrid(grids.air, edges, weights),
  };
}

function binWholeSpectrum(wavelengths: Float64Array, grids: AbsorberGrids): BinnedAbsorbers {
  const binOf = (sample: number): number => Math.floor(wavelengths[sample] / SPECTRUM_BIN_ANGSTROM);
  const firsts = [...wavelengths.keys()].filter((sample) => sample === 0 || binOf(sample) !== binOf(sample - 1));
  const { water, ozone, air } = grids;
  const weights = wavelengths.map((_, i) => water.standard[i] * ozone.standard[i] * air.standard[i]);
  return binAbsorbers(grids, wavelengths, [...firsts, wavelengths.length], weights);
}

function binFilter(
  atmosphere: Atmosphere,
  grids: AbsorberGrids,
  filter: SampledFilter,
  passband: StandardPassband,
): FilterLut {
  const { wavelengthsAngstrom: wavelengths, standardWeather, standardSecZenith } = atmosphere;
  const transmission = transmissionOf(atmosphere, standardWeather, standardSecZenith);
  const weights = photonWeights(wavelengths, filter.meanCurve, transmission);
  const edges = chooseBins(wavelengths, weights);
  const absorption = binAbsorbers(grids, wavelengths, edges, weights);

  // Dividing by the bins' standard transmission makes every curve's integrals exact in the standard atmosphere.
  const response = new FilterResponse(absorption, atmosphere.aerosolPivotAngstrom);
  const standard = response.setSky(standardWeather, standardSecZenith).transmission;
  const offsets = wavelengths.map((wavelength) => wavelength - passband.wavelengthAngstrom);
  const binCurve = (curve: Float64Array) => {
    const photons = photonWeights(wavelengths, curve, transmission);
    return {
      i0: sumInBins(edges, photons).map((sum, bin) => sum / standard[bin]),
      i1: sumInBins(edges, photons, offsets).map((sum, bin) => sum / standard[bin]),
    };
  };
  const { name, band, source, detectors = [] } = filter;
  const byDetector = detectors.map((detector, i) => [detector, binCurve(filter.curves[i])]);
  return {
    name,
    band,
    source,
    ...absorption,
    mean: binCurve(filter.meanCurve),
    detectors: Object.fromEntries(byDetector),
  };
}
