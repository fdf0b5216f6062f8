import type { SkyPoint } from "@skyloom/sky";
import type { Table } from "@skyloom/table";

/** A detected source, as the matcher and the fitter see it. */
export interface SourceStar {
  /** Its row in the source catalogue. */
  readonly row: number;
  readonly x: number;
  readonly y: number;
  /** The error of each coordinate; 0 if unknown. */
  readonly errorPx: number;
  /** NaN if unknown. */
  readonly flux: number;
  readonly fluxErr: number;
}

export interface ReferenceStar extends SkyPoint {
  /** Its row in the reference catalogue. */
  readonly row: number;
  /** The error of each coordinate; 0 if unknown. */
  readonly errorArcsec: number;
  /** In nJy; NaN if unknown. */
  readonly flux: number;
}

export interface StarPair {
  readonly source: SourceStar;
  readonly reference: ReferenceStar;
}

const optionalColumn = (table: Table, name: string): Float64Array =>
  table.has(name) ? table.numbers(name) : new Float64Array(table.numRows).fill(Number.NaN);

function positionErrors(table: Table, first: string, second: string): Float64Array {
  const others = optionalColumn(table, second);
  return optionalColumn(table, first).map((error, row) => Math.sqrt((error ** 2 + others[row] ** 2) / 2) || 0);
}

function brightestFirst(selected: Uint8Array, flux: Float64Array): number[] {
  return [...selected.keys()].filter((row) => selected[row]).sort((a, b) => (flux[b] || 0) - (flux[a] || 0));
}

/** The selected sources that have a position, brightest first. */
export function readSourceStars(sourceCat: Table, selected: Uint8Array, fluxField: string): SourceStar[] {
  const [x, y, flux] = ["slot_Centroid_x", "slot_Centroid_y", fluxField].map((name) => sourceCat.numbers(name));
  const errors = positionErrors(sourceCat, "slot_Centroid_xErr", "slot_Centroid_yErr");
  const fluxErr = optionalColumn(sourceCat, `${fluxField}Err`);
  return brightestFirst(selected, flux)
    .filter((row) => Number.isFinite(x[row] + y[row]))
    .map((row) => ({ row, x: x[row], y: y[row], errorPx: errors[row], flux: flux[row], fluxErr: fluxErr[row] }));
}

/** The selected reference objects, brightest first. */
export function readReferenceStars(refCat: Table, selected: Uint8Array, fluxField: string): ReferenceStar[] {
  const [ra, dec, flux] = ["coord_ra", "coord_dec", fluxField].map((name) => refCat.numbers(name));
  const errorsDeg = positionErrors(refCat, "coord_raErr", "coord_decErr");
  return brightestFirst(selected, flux).map((row) => ({
    row,
    ra: ra[row],
    dec: dec[row],
    errorArcsec: 3600 * errorsDeg[row],
    flux: flux[row],
  }));
}
