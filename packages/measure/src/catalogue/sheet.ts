import { suggest, UserError } from "@skyloom/base";
import { ARRAY_OF_TYPE, type ColumnSpec, type NumberArray, Table } from "@skyloom/table";
import type { Measured, MeasurementPlugin, PluginColumn } from "../plugins/plugin.ts";

const APERTURE_CORRECTION: PluginColumn = { doc: "The aperture correction by which the flux has been multiplied." };

/** Reads one row's value from a column that is named each time. A column that is not there is NaN. */
export type CellReader = (column: string, row: number) => number;

export function cellReader(table: Table): CellReader {
  const found = new Map<string, ArrayLike<unknown>>();
  return (column, row) => {
    const values = found.get(column) ?? (table.has(column) ? table.column(column) : []);
    found.set(column, values);
    return Number(values[row] ?? Number.NaN);
  };
}

/** The plugins' columns while they are being filled in. */
export class Sheet {
  readonly columns: Record<string, ColumnSpec & { data: NumberArray }> = {};
  readonly #targets = new Map<MeasurementPlugin, Map<string, NumberArray>>();

  constructor(plugins: readonly MeasurementPlugin[], rowCount: number) {
    for (const plugin of plugins) {
      const specs = { ...plugin.columns(), ...(plugin.isApertureCorrected && { apCorr: APERTURE_CORRECTION }) };
      const targets = new Map<string, NumberArray>();
      for (const [suffix, { doc, unit, type = "float64" }] of Object.entries(specs)) {
        const data = new ARRAY_OF_TYPE[type](rowCount).fill(Number.NaN);
        this.columns[`${plugin.getName()}_${suffix}`] = { data, doc, unit, type };
        targets.set(suffix, data);
      }
      this.#targets.set(plugin, targets);
    }
  }

  /** A table on the same arrays, so it shows what is written later too. */
  toTable(aliases: Readonly<Record<string, string>>): Table {
    return new Table(this.columns, { aliases });
  }

  write(plugin: MeasurementPlugin, row: number, measured: Measured): void {
    const targets = this.#targets.get(plugin) ?? new Map<string, NumberArray>();
    for (const suffix in measured) {
      const target = targets.get(suffix);
      if (!target) {
        throw new UserError(`the plugin ${plugin.getName()} gave "${suffix}", which is not one of its columns.`, {
          hint: suggest(suffix, targets.keys()),
        });
      }
      target[row] = Number(measured[suffix]);
    }
  }

  /** Sets every general failure flag of a source that is nowhere near the image. */
  markOffImage(row: number): void {
    for (const [name, { data }] of Object.entries(this.columns)) if (/_flag(_offimage)?$/.test(name)) data[row] = 1;
  }
}
