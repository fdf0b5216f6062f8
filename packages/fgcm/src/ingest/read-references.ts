import { findColumn, Table } from "@skyloom/table";
import type { InputTable } from "./input-table.ts";
import { MAX_MAG } from "./read-observations.ts";

/** Reads RA, DEC and either the vectors MAG and MAG_ERR, in the order `listed`, or MAG_g, MAG_ERR_g and so on. */
export function readReferences(file: InputTable, bands: readonly string[], listed: readonly string[] = []): Table {
  const columns: Record<string, Float64Array> = { ra: file.angles("RA", "ra"), dec: file.angles("DEC", "dec") };
  for (const band of bands) {
    const mags = valuesInBand(file, "MAG", band, listed);
    if (!mags) continue;
    const errors = valuesInBand(file, "MAG_ERR", band, listed) ?? mags.map(() => Number.NaN);
    columns[`mag_${band}`] = mags.map((mag, row) =>
      mag > -MAX_MAG && mag < MAX_MAG && !(errors[row] >= MAX_MAG) ? mag : Number.NaN,
    );
    columns[`magErr_${band}`] = errors;
  }
  if (bands.some((band) => `mag_${band}` in columns)) return new Table(columns);
  throw file.error(
    "there are no magnitudes.",
    `Give a vector MAG for the bands ${bands.join(", ")}, or columns such as MAG_${bands[0]}.`,
  );
}

function valuesInBand(
  file: InputTable,
  name: string,
  band: string,
  bands: readonly string[],
): Float64Array | undefined {
  if (file.has(`${name}_${band}`)) return file.numbers(`${name}_${band}`);
  const vector = findColumn(file.table, [name]);
  if (vector === undefined) return undefined;
  const values = file.table.numbers(vector);
  const { numRows } = file.table;
  const slot = bands.indexOf(band);
  if (values.length === numRows * bands.length)
    return new Float64Array(numRows).map((_, row) => values[row * bands.length + slot]);
  throw file.error(
    `column ${vector} has ${values.length / numRows} values in each row, but bands is [${bands.join(", ")}].`,
    `Give one for each band, in that order, or columns such as ${name}_${band}.`,
  );
}
