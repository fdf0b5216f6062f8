import type { Table } from "@skyloom/table";
import { nanojanskyToMagnitude } from "../photo-calib/magnitudes.ts";
import { type BandFluxes, fluxesOfMagnitudes } from "./read-fluxes.ts";

/** Each index leads from a band to another, outwards from V. `sign` is +1 if the new band is the bluer. */
const INDICES = [
  { from: "V", to: "B", sign: 1 },
  { from: "B", to: "U", sign: 1 },
  { from: "V", to: "R", sign: -1 },
  { from: "V", to: "I", sign: -1 },
  { from: "R", to: "I", sign: -1 },
] as const;

/** Beyond this, an index such as 99.999 marks a missing one. */
const MAX_INDEX_MAG = 9;

interface DerivedBand {
  readonly fluxes: BandFluxes;
  /** What it was made from, such as `V and B-V`. */
  readonly origin: string;
}

/** The bands that a table of standards gives only as colours, as it gives B by V and B-V. */
export function bandsFromColorIndices(table: Table, bands: ReadonlyMap<string, BandFluxes>): Map<string, DerivedBand> {
  const derived = new Map<string, DerivedBand>();
  for (const { from, to, sign } of INDICES) {
    const spelling = new RegExp(sign > 0 ? `^${to}[-_]${from}$` : `^${from}[-_]${to}$`);
    const column = table.columnNames.find((name) => spelling.test(name));
    const known = bands.get(from) ?? derived.get(from)?.fluxes;
    if (!column || !known || bands.has(to) || derived.has(to)) continue;
    const magnitudes = table
      .numbers(column)
      .map((index, row) =>
        Math.abs(index) < MAX_INDEX_MAG ? nanojanskyToMagnitude(known.fluxNjy[row]) + sign * index : Number.NaN,
      );
    const unknownErrors = magnitudes.map(() => Number.NaN);
    derived.set(to, { fluxes: fluxesOfMagnitudes(magnitudes, unknownErrors), origin: `${from} and ${column}` });
  }
  return derived;
}
