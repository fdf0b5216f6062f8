import { groupBy } from "@skyloom/base";
import type { Butler } from "@skyloom/butler";
import { Table } from "@skyloom/table";
import { datasetsOf, readTable, sortBands } from "../products.ts";

const LAST_CYCLE_TABLES = {
  summary: "fgcmCycleSummary",
  exposures: "fgcmCycleExposures",
  nights: "fgcmCycleNights",
  mirror: "fgcmCycleMirror",
  starFlats: "fgcmCycleStarFlats",
  repeatability: "fgcmCycleRepeatability",
  skyMap: "fgcmCycleSkyMap",
} as const;

/** One instrument's fit: the tables of its last cycle, and the summaries of all. */
export interface FgcmFit extends Readonly<Record<keyof typeof LAST_CYCLE_TABLES, Table>> {
  readonly instrument: string;
  readonly bands: readonly string[];
  readonly cycles: Table;
  readonly cycleCount: number;
  readonly isConverged: boolean;
}

export async function readFgcmFits(butler: Butler): Promise<FgcmFit[]> {
  const summaries = await datasetsOf(butler, LAST_CYCLE_TABLES.summary);
  const fits: FgcmFit[] = [];
  for (const [instrument, datasets] of groupBy(summaries, ({ dataId }) => String(dataId.instrument))) {
    const cycle = Math.max(...datasets.map(({ dataId }) => Number(dataId.cycle)));
    const read = async ([key, datasetType]: [string, string]) => [
      key,
      await butler.get(datasetType, { instrument, cycle }),
    ];
    const tables: Record<keyof typeof LAST_CYCLE_TABLES, Table> = Object.fromEntries(
      await Promise.all(Object.entries(LAST_CYCLE_TABLES).map(read)),
    );
    fits.push({
      ...tables,
      instrument,
      bands: sortBands(tables.summary.strings("band")),
      cycles: Table.concat(await Promise.all(datasets.map((dataset) => readTable(butler, dataset)))),
      cycleCount: datasets.length,
      isConverged: tables.summary.flags("converged").every(Boolean),
    });
  }
  return fits;
}
