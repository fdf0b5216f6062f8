import { applyColorTerm, type ColorTerm, colorTermFluxFields, magnitudeError } from "@skyloom/survey";
import type { Table } from "@skyloom/table";

/** Sources and the reference objects that they matched, row for row. */
export interface ReferenceMatches {
  readonly sources: Table;
  readonly references: Table;
}

/** The names of a source catalogue's columns of flux and its error. */
export interface SourceKeys {
  readonly instFlux: string;
  readonly instFluxErr: string;
}

export interface MagnitudeArrays {
  /** Instrumental: -2.5 log10(counts). */
  readonly srcMag: Float64Array;
  readonly refMag: Float64Array;
  readonly srcMagErr: Float64Array;
  readonly refMagErr: Float64Array;
  /** The error of their difference, with the floor. An unknown error counts as none. */
  readonly magErr: Float64Array;
  /** The one or two columns that `refMag` came from. */
  readonly refFluxFieldList: readonly string[];
}

/** NaN for a flux that is not positive. */
export const instrumentalMagnitude = (counts: number): number => (counts > 0 ? -2.5 * Math.log10(counts) : Number.NaN);

export function magnitudeArrays(
  { sources, references }: ReferenceMatches,
  { instFlux, instFluxErr }: SourceKeys,
  colorTerm: ColorTerm,
  magErrFloor: number,
): MagnitudeArrays {
  const [counts, countErrors] = [sources.numbers(instFlux), sources.numbers(instFluxErr)];
  const srcMagErr = counts.map((each, row) => magnitudeError(each, countErrors[row]));
  const { mag: refMag, magErr: refMagErr } = applyColorTerm(references, colorTerm);
  return {
    srcMag: counts.map(instrumentalMagnitude),
    refMag,
    srcMagErr,
    refMagErr,
    magErr: srcMagErr.map((error, row) => Math.hypot(error || 0, refMagErr[row] || 0, magErrFloor)),
    refFluxFieldList: colorTermFluxFields(colorTerm),
  };
}
