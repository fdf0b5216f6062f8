import { htmIndex, type SkyPoint } from "@skyloom/sky";
import {
  applyColorTerm,
  type ColorTerm,
  colorTermsField,
  MAG_PER_RELATIVE_FLUX,
  ReferenceLoader,
  referenceLoaderFields,
  SHARD_DEPTH,
  SHARD_DIMENSION,
} from "@skyloom/survey";
import { Table } from "@skyloom/table";
import { type DeferredInput, field, Task } from "@skyloom/task";

export interface ReferenceRequest {
  /** The shards of the repo's reference catalogue, unread. */
  readonly shards: readonly DeferredInput<Table>[];
  /** The stars that want a reference, all within one coarse HEALPix pixel. */
  readonly stars: readonly SkyPoint[];
  readonly bands: readonly string[];
  /** The median time of the visits. */
  readonly epochMjdTai: number;
}

export class FgcmLoadReferenceCatalogTask extends Task.withConfig({
  filterMap: referenceLoaderFields.filterMap,
  anyFilterMapsToThis: referenceLoaderFields.anyFilterMapsToThis,
  colorterms: colorTermsField("By band, the colour term that takes the catalogue to the standard passband."),
  minSignalToNoise: field.number({
    default: 10,
    above: 0,
    doc: "A reference with a lower S/N in a band is not used in it.",
  }),
}) {
  static override readonly doc =
    "Loads the reference stars of one part of the sky, as magnitudes in the survey's bands.";

  /** Gives `ra`, `dec`, and `mag_g` and `magErr_g` for any of the bands; or nothing, where there are no references. */
  async run({ shards, stars, bands, epochMjdTai }: ReferenceRequest): Promise<Table | undefined> {
    if (shards.length === 0) return undefined;
    const wanted = new Set(stars.map((star) => htmIndex(star, SHARD_DEPTH)));
    const tables: Table[] = [];
    for (const shard of shards) {
      if (wanted.has(Number(shard.dataId[SHARD_DIMENSION]))) tables.push(await shard.get());
    }
    if (tables.length === 0) return undefined;

    const loader = new ReferenceLoader(tables, this.config);
    const { refCat } = loader.loadAll({ epochMjdTai });
    const [photometric, resolved, variable] = ["photometric", "resolved", "variable"].map((name) => refCat.flags(name));
    const standards = refCat.filter((row) => photometric[row] === 1 && !resolved[row] && !variable[row]);
    const columns: Record<string, Float64Array> = {
      ra: standards.numbers("coord_ra"),
      dec: standards.numbers("coord_dec"),
    };
    const maxMagErr = MAG_PER_RELATIVE_FLUX / this.config.minSignalToNoise;
    for (const band of bands) {
      const term = this.#colorTermOf(band, loader);
      if (!term) continue;
      const { mag, magErr } = applyColorTerm(standards, term);
      columns[`mag_${band}`] = mag.map((value, row) => (magErr[row] > maxMagErr ? Number.NaN : value));
      columns[`magErr_${band}`] = magErr;
    }
    return new Table(columns);
  }

  #colorTermOf(band: string, loader: ReferenceLoader): ColorTerm | undefined {
    if (Object.hasOwn(this.config.colorterms, band)) return this.config.colorterms[band];
    if (!loader.hasBand(band)) return undefined;
    return { primary: loader.fluxField(band).replace(/_flux$/, ""), secondary: null, c0: 0, c1: 0, c2: 0 };
  }
}
