import type { Butler, DatasetRef } from "@skyloom/butler";
import type { Table } from "@skyloom/table";

/** The datasets of a type; none if the repo has never had that type. */
export async function datasetsOf(butler: Butler, datasetType: string): Promise<DatasetRef[]> {
  return (await butler.findDatasetType(datasetType)) ? butler.queryDatasets(datasetType) : [];
}

export function readTable(butler: Butler, dataset: DatasetRef, columns?: readonly string[]): Promise<Table> {
  return butler.read(dataset, { parameters: columns && { columns } }) as Promise<Table>;
}

/** A table's rows for each value of a column, in order of first appearance. */
export function splitBy(table: Table, column: string): Map<string, Table> {
  const values = table.strings(column);
  return new Map([...new Set(values)].map((value) => [value, table.filter((row) => values[row] === value)]));
}

export const millimags = (table: Table, column: string): Float64Array => table.numbers(column).map((mag) => 1000 * mag);

const BY_WAVELENGTH = "uUBgVrRiIzZyYJHK";

/** Bands from blue to red, as far as their first letters tell. */
export function sortBands(bands: Iterable<string>): string[] {
  const rank = (band: string): number => (BY_WAVELENGTH + band[0]).indexOf(band[0]);
  return [...new Set(bands)].sort((a, b) => rank(a) - rank(b) || a.localeCompare(b));
}
