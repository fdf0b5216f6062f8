import type { Weather } from "../atmosphere/atmosphere.ts";

/** Evenly spaced values of a natural logarithm. */
export interface LogAxis {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** One absorber's effective optical depth in each of a filter's wavelength bins. */
export interface DepthGrid {
  readonly amount: LogAxis;
  readonly secZenith: LogAxis;
  /** Natural logarithms, by amount, then zenith distance, then bin. */
  readonly lnDepths: readonly number[];
}

/** A throughput curve in bins. Summed with the bins' transmissions, `i0` gives the integral I0, and `i1` gives I1. */
export interface BinnedThroughput {
  readonly i0: readonly number[];
  /** In Angstrom, about the band's standard wavelength. */
  readonly i1: readonly number[];
}

/** How well a filter's curve is known: from a measurement, from the band's name, or not at all. */
export type CurveSource = "measured" | "approximate" | "unknown";

/** The atmosphere's absorbers, averaged in bins of wavelength. */
export interface BinnedAbsorbers {
  readonly binWavelengthsAngstrom: readonly number[];
  readonly water: DepthGrid;
  readonly ozone: DepthGrid;
  readonly air: DepthGrid;
}

export interface FilterLut extends BinnedAbsorbers {
  readonly name: string;
  readonly band: string;
  readonly source: CurveSource;
  /** The average over the camera. It serves any detector that has no curve of its own. */
  readonly mean: BinnedThroughput;
  /** By detector number. */
  readonly detectors: Readonly<Record<string, BinnedThroughput>>;
}

export interface StandardPassband {
  readonly band: string;
  /** The filter whose average throughput defines the band. */
  readonly filter: string;
  readonly source: CurveSource;
  /** The mean wavelength of the photons of a flat f_nu source, about which the standard I1 is zero. */
  readonly wavelengthAngstrom: number;
  readonly i0: number;
  /** At the table's wavelengths, with the standard atmosphere. */
  readonly throughput: readonly number[];
}

/** The dataset `fgcmLookupTable`: the integrals of Burke et al. (2018), equations 4 and 11, for any weather. */
export interface LookUpTable {
  readonly atmosphere: string;
  readonly aerosolPivotAngstrom: number;
  readonly standardWeather: Weather;
  readonly standardSecZenith: number;
  readonly wavelengthsAngstrom: readonly number[];
  readonly standardTransmission: readonly number[];
  /** From blue to red. */
  readonly passbands: readonly StandardPassband[];
  readonly filters: readonly FilterLut[];
  /** In even bins over all wavelengths, to describe a visit's atmosphere. */
  readonly wholeSpectrum: BinnedAbsorbers;
}
