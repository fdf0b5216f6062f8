import { magnitudeError, nanojanskyToMagnitude } from "@skyloom/survey";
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

/** m = primary + c0 + c1 (primary - secondary) + c2 (primary - secondary)^2, from two bands of the catalogue. */
export interface ColorTerm {
  readonly primary: string;
  readonly secondary: string | null;
  readonly c0: number;
  readonly c1: number;
  readonly c2: number;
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

type Magnitudes = { mag: Float64Array; err: Float64Array };

/** NaN for a flux that is not positive. */
export const instrumentalMagnitude = (counts: number): number => (counts > 0 ? -2.5 * Math.log10(counts) : Number.NaN);

function readMagnitudes(
  table: Table,
  flux: string,
  fluxErr: string,
  toMagnitude: (flux: number) => number,
): Magnitudes {
  const [values, errors] = [table.numbers(flux), table.numbers(fluxErr)];
  return { mag: values.map(toMagnitude), err: values.map((value, row) => magnitudeError(value, errors[row])) };
}

function applyColorTerm(primary: Magnitudes, secondary: Magnitudes, { c0, c1, c2 }: ColorTerm): Magnitudes {
  const colors = primary.mag.map((mag, row) => mag - secondary.mag[row]);
  return {
    mag: colors.map((color, row) => primary.mag[row] + c0 + c1 * color + c2 * color ** 2),
    err: colors.map((color, row) => {
      const slope = c1 + 2 * c2 * color;
      return Math.hypot((1 + slope) * primary.err[row], slope * (secondary.err[row] || 0));
    }),
  };
}

/** `refFluxFieldList` has a second column only if the colour term needs one. */
export function magnitudeArrays(
  { sources, references }: ReferenceMatches,
  { instFlux, instFluxErr }: SourceKeys,
  refFluxFieldList: readonly string[],
  colorTerm: ColorTerm | undefined,
  magErrFloor: number,
): MagnitudeArrays {
  const source = readMagnitudes(sources, instFlux, instFluxErr, instrumentalMagnitude);
  const [primary, secondary = primary] = refFluxFieldList.map((name) =>
    readMagnitudes(references, name, `${name}Err`, nanojanskyToMagnitude),
  );
  const reference = colorTerm ? applyColorTerm(primary, secondary, colorTerm) : primary;
  return {
    srcMag: source.mag,
    refMag: reference.mag,
    srcMagErr: source.err,
    refMagErr: reference.err,
    magErr: source.err.map((err, row) => Math.hypot(err || 0, reference.err[row] || 0, magErrFloor)),
    refFluxFieldList,
  };
}
