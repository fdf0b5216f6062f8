import { htmIndex, type SkyPoint } from "@skyloom/sky";
import { magnitudeError, nanojanskyToMagnitude, ReferenceLoader, referenceLoaderFields } from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { type DeferredInput, field, Task } from "@skyloom/task";

export interface ReferenceRequest {
  /** The repo's reference catalogue: every shard, unread. */
  readonly shards: readonly DeferredInput<Table>[];
  /** The stars that want a reference, all within one coarse HEALPix pixel. */
  readonly stars: readonly SkyPoint[];
  readonly bands: readonly string[];
  /** The median time of the visits. */
  readonly epochMjdTai: number;
}

const SHARD_DEPTH = 7;

export class FgcmLoadReferenceCatalogTask extends Task.withConfig({
  filterMap: referenceLoaderFields.filterMap,
  anyFilterMapsToThis: referenceLoaderFields.anyFilterMapsToThis,
  minSignalToNoise: field.number({
    default: 10,
    min: 0,
    doc: "References with a lower S/N in a band are not used in it.",
  }),
}) {
  static override readonly doc =
    "Loads the reference stars of one part of the sky, as magnitudes in the survey's bands.";

  /** Gives `ra`, `dec`, and `mag_g` and `magErr_g` for any of the bands; or nothing, where there are no references. */
  async run({ shards, stars, bands, epochMjdTai }: ReferenceRequest): Promise<Table | undefined> {
    const wanted = new Set(stars.map((star) => htmIndex(star, SHARD_DEPTH)));
    const tables: Table[] = [];
    for (const shard of shards.filter(({ dataId }) => wanted.has(Number(dataId.htm7)))) tables.push(await shard.get());
    if (tables.length === 0) return undefined;

    const loader = new ReferenceLoader(tables, this.config);
    const { refCat } = loader.loadAll({ epochMjdTai });
    const [photometric, resolved, variable] = ["photometric", "resolved", "variable"].map((name) => refCat.flags(name));
    const standards = refCat.filter((row) => photometric[row] === 1 && !resolved[row] && !variable[row]);
    const columns: Record<string, Float64Array> = {
      ra: standards.numbers("coord_ra"),
      dec: standards.numbers("coord_dec"),
    };
    for (const band of bands.filter((name) => loader.hasBand(name))) {
      const flux = standards.numbers(loader.fluxField(band));
      const fluxErr = standards.numbers(`${loader.fluxField(band)}Err`);
      const isFaint = (row: number): boolean => flux[row] < this.config.minSignalToNoise * fluxErr[row];
      columns[`mag_${band}`] = flux.map((value, row) => (isFaint(row) ? Number.NaN : nanojanskyToMagnitude(value)));
      columns[`magErr_${band}`] = flux.map((value, row) => magnitudeError(value, fluxErr[row]));
    }
    return new Table(columns);
  }
}
