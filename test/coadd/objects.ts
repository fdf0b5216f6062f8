import { separationArcsec } from "@skyloom/sky";
import { Table } from "@skyloom/table";

/** The rows of every tract's `objectTable`. */
export async function objectRows(butler) {
  const datasets = await butler.queryDatasets("objectTable");
  return Table.concat(await Promise.all(datasets.map((dataset) => butler.read(dataset)))).rows();
}

/** The rows within a radius of a point. */
export function rowsNear(rows, point, radiusArcsec: number) {
  return rows.filter(
    (row) =>
      Math.abs(row.coord_dec - point.dec) * 3600 <= radiusArcsec &&
      separationArcsec({ ra: row.coord_ra, dec: row.coord_dec }, point) <= radiusArcsec,
  );
}
