import type { Table } from "@skyloom/table";

/** Reference catalogues are cut into the HTM trixels of this depth, about 0.6 degrees across. */
export const SHARD_DEPTH = 7;
export const SHARD_DIMENSION = "htm7";

/** The band of a catalogue whose one magnitude or flux column names none. It serves every band. */
export const UNNAMED_BAND = "any";

/** The columns of a stored catalogue, besides each band's `_flux` and `_fluxErr`. */
export const REFERENCE_FIELDS = {
  id: { type: "int64", doc: "The source's id in its catalogue." },
  coord_ra: { unit: "deg", doc: "Right ascension, ICRS." },
  coord_dec: { unit: "deg", doc: "Declination, ICRS." },
  coord_raErr: { unit: "deg", doc: "Error of the position toward the east." },
  coord_decErr: { unit: "deg", doc: "Error of the position toward the north." },
  pm_ra: { unit: "mas/yr", doc: "Proper motion in RA, times cos(dec)." },
  pm_dec: { unit: "mas/yr", doc: "Proper motion in Dec." },
  parallax: { unit: "mas", doc: "Parallax." },
  epoch: { unit: "d", doc: "The time of the position, as an MJD (TAI)." },
  photometric: { type: "flag", doc: "The fluxes are fit to calibrate with." },
  resolved: { type: "flag", doc: "The source is extended." },
  variable: { type: "flag", doc: "The source is known to vary." },
} as const;

export function bandsOf(catalog: Table): string[] {
  return catalog.columnNames.filter((name) => name.endsWith("_flux")).map((name) => name.slice(0, -"_flux".length));
}
