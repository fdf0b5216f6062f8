import { UserError } from "@skyloom/base";
import { findColumn, type Table } from "@skyloom/table";
import { MAG_PER_RELATIVE_FLUX, magnitudeToNanojansky } from "../photo-calib/magnitudes.ts";
import type { BandColumn } from "./band-columns.ts";

export interface BandFluxes {
  readonly fluxNjy: Float64Array;
  /** NaN where unknown. */
  readonly errorNjy: Float64Array;
}

const NJY_PER_MAGGY = magnitudeToNanojansky(0);
const NJY_PER_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(njy|nanojanskys?)$/i, 1],
  [/^([uµμ]jy|microjanskys?)$/i, 1e3],
  [/^(mJy|mjy|millijanskys?)$/, 1e6],
  [/^(jy|janskys?)$/i, 1e9],
  [/^(nmgy|nanomagg(y|ies|ys))$/i, 1e-9 * NJY_PER_MAGGY],
  [/^(mgy|magg(y|ies))$/i, NJY_PER_MAGGY],
];

/** Catalogues mark a missing magnitude with the likes of -999, 0 and 99. */
const REAL_MAGNITUDE = { min: -2, max: 40 };
const MAX_MAGNITUDE_ERROR = 9;
const MAG_PER_UNIT: ReadonlyMap<string, number> = new Map([
  ["mmag", 1e-3],
  ["cmag", 1e-2],
]);

export function fluxesOfMagnitudes(magnitudes: Float64Array, errors: ArrayLike<number>): BandFluxes {
  const isReal = (magnitude: number): boolean =>
    magnitude > REAL_MAGNITUDE.min && magnitude < REAL_MAGNITUDE.max && magnitude !== 0;
  const fluxNjy = magnitudes.map((magnitude) => (isReal(magnitude) ? magnitudeToNanojansky(magnitude) : Number.NaN));
  const errorNjy = fluxNjy.map((flux, row) =>
    errors[row] >= 0 && errors[row] < MAX_MAGNITUDE_ERROR ? (flux * errors[row]) / MAG_PER_RELATIVE_FLUX : Number.NaN,
  );
  return { fluxNjy, errorNjy };
}

function magnitudeErrors(table: Table, { column, errorColumn }: BandColumn): Float64Array {
  if (errorColumn) {
    const scale = MAG_PER_UNIT.get(table.field(errorColumn).unit) ?? 1;
    return table.numbers(errorColumn).map((error) => error * scale);
  }
  const signalToNoise = /^phot_/i.test(column) && findColumn(table, [column.replace(/mag$/i, "flux_over_error")]);
  if (signalToNoise) return table.numbers(signalToNoise).map((ratio) => MAG_PER_RELATIVE_FLUX / ratio);
  return new Float64Array(table.numRows).fill(Number.NaN);
}

function njyPerUnit(unit: string, column: string): number {
  const found = NJY_PER_UNIT.find(([spelling]) => spelling.test(unit.trim()));
  if (found) return found[1];
  const what = unit === "" ? "has no unit" : `is in "${unit}", which is not a unit of flux density`;
  throw new UserError(`the flux column "${column}" ${what}.`, {
    hint: "Give it with --flux-unit: nJy, uJy, mJy, Jy or nanomaggy. A wrong unit shifts every magnitude.",
  });
}

/** A band in nJy. `fluxUnit` is for fluxes that state none. */
export function readBandFluxes(table: Table, source: BandColumn, fluxUnit = ""): BandFluxes {
  const { kind, column, errorColumn } = source;
  const { unit } = table.field(column);
  const isFluxByUnit = NJY_PER_UNIT.some(([spelling]) => spelling.test(unit));
  if (kind === "magnitude" && !isFluxByUnit)
    return fluxesOfMagnitudes(table.numbers(column), magnitudeErrors(table, source));
  const scale = njyPerUnit(unit || fluxUnit, column);
  const fluxNjy = table.numbers(column).map((flux) => flux * scale);
  if (!errorColumn) return { fluxNjy, errorNjy: fluxNjy.map(() => Number.NaN) };
  const errorScale = njyPerUnit(table.field(errorColumn).unit || unit || fluxUnit, errorColumn);
  return {
    fluxNjy,
    errorNjy: table.numbers(errorColumn).map((error) => (error >= 0 ? error * errorScale : Number.NaN)),
  };
}
