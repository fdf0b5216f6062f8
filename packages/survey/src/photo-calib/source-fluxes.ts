import { suggest, UserError } from "@skyloom/base";
import type { Table } from "@skyloom/table";

/** One row of a source catalogue, as `table.row(i)` gives it. */
export type SourceRecord = Readonly<Record<string, unknown>>;

/** Columns of numbers by name, from a catalogue or from one of its rows. */
export interface SourceColumns {
  has(name: string): boolean;
  numbers(name: string): Float64Array;
}

const CENTROIDS = ["slot_Centroid_", "base_SdssCentroid_", ""];

export function recordColumns(record: SourceRecord): SourceColumns {
  return {
    has: (name) => name in record,
    numbers(name) {
      if (name in record) return Float64Array.of(Number(record[name]));
      throw new UserError(`the record has no field "${name}".`, { hint: suggest(name, Object.keys(record)) });
    },
  };
}

/** `base_PsfFlux` for any of `base_PsfFlux`, `base_PsfFlux_instFlux` and the older `base_PsfFlux_flux`. */
export function fluxFieldPrefix(field: string): string {
  return field.replace(/_(instFlux|flux)$/, "");
}

/** The prefix of every instrumental flux in a catalogue. */
export function fluxFieldsOf(catalog: Table): string[] {
  return catalog.columnNames.filter((name) => name.endsWith("_instFlux")).map(fluxFieldPrefix);
}

/** A flux and its error, which is NaN if the catalogue has none. */
export function readInstFlux(sources: SourceColumns, field: string): { flux: Float64Array; error: Float64Array } {
  const name = `${fluxFieldPrefix(field)}_instFlux`;
  const flux = sources.numbers(name);
  return { flux, error: sources.has(`${name}Err`) ? sources.numbers(`${name}Err`) : flux.map(() => Number.NaN) };
}

export function readCentroids(sources: SourceColumns): { x: Float64Array; y: Float64Array } {
  const prefix = CENTROIDS.find((each) => sources.has(`${each}x`) && sources.has(`${each}y`));
  if (prefix === undefined) {
    throw new UserError("this PhotoCalib varies over the frame, but the sources have no position.", {
      hint: "Keep the columns base_SdssCentroid_x and base_SdssCentroid_y, or give x and y.",
    });
  }
  return { x: sources.numbers(`${prefix}x`), y: sources.numbers(`${prefix}y`) };
}
