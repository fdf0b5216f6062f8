import { matchCatalogs } from "@skyloom/sky";
import { type ColumnInput, Table } from "@skyloom/table";

/**
 * Matches stars to references, which have the columns `ra`, `dec` and, for any of the bands, `mag_g` and `magErr_g`.
 * The result has the star's `id` in place of the position.
 */
export function matchReferenceStars(
  starIds: Table,
  references: Table,
  bands: readonly string[],
  radiusArcsec: number,
): Table {
  const positionsOf = (table: Table) => ({ ra: table.numbers("ra"), dec: table.numbers("dec") });
  const matches = matchCatalogs(positionsOf(starIds), positionsOf(references), radiusArcsec);
  const matched = references.take(matches.second);
  const columns: Record<string, ColumnInput> = { id: starIds.take(matches.first).field("id") };
  for (const band of bands.filter((name) => references.has(`mag_${name}`))) {
    columns[`mag_${band}`] = { data: matched.numbers(`mag_${band}`), unit: "mag", doc: `The reference's ${band}.` };
    columns[`magErr_${band}`] = { data: matched.numbers(`magErr_${band}`), unit: "mag", doc: "Its error, or NaN." };
  }
  return new Table(columns);
}
