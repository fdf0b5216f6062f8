import { Table } from "@skyloom/table";

/** Tables end to end, with the columns that all have. Some columns name a band, which another patch may lack. */
export function concatShared(tables: readonly Table[]): Table {
  const shared = tables[0].columnNames.filter((name) => tables.every((table) => table.has(name)));
  return Table.concat(tables.map((table) => table.select(shared)));
}
