import { UserError } from "@skyloom/base";
import { applyProperMotion, Circle, mjdToJulianYear, type Region, type SkyPoint, type Wcs } from "@skyloom/sky";
import type { Table } from "@skyloom/table";
import { type Box, growBox } from "../exposure/box.ts";
import { joinShards } from "./join-shards.ts";
import { nearestBand, WHITE_LIGHT } from "./nearest-band.ts";
import { bandsOf, UNNAMED_BAND } from "./reference-schema.ts";

interface ReferenceLoaderConfig {
  /** The catalogue's band for each of the camera's, where their names differ. */
  readonly filterMap?: Readonly<Record<string, string>>;
  /** The catalogue's band for all of the camera's. */
  readonly anyFilterMapsToThis?: string | null;
  /** How far beyond a box of pixels `loadPixelBox` reaches. */
  readonly pixelMargin?: number;
  /** Whether it is an error if positions cannot be moved to the epoch. */
  readonly requireProperMotion?: boolean;
}

export interface ReferenceQuery {
  /** The camera's band. With none, `fluxField` is that of the band with the most fluxes. */
  readonly band?: string;
  /** Positions are moved to this time, where the catalogue has proper motions. */
  readonly epochMjdTai?: number;
}

export interface LoadedReferences {
  readonly refCat: Table;
  /** The column of fluxes in nJy, such as `r_flux`. Their errors are in `r_fluxErr`. */
  readonly fluxField: string;
}

export const DEFAULT_PIXEL_MARGIN = 250;

/** Gaia's G is nearly what a camera sees with no filter. */
const GAIA_G = ["G", "phot_g_mean"];

/** Picks stars from the shards of a reference catalogue. */
export class ReferenceLoader {
  readonly config: ReferenceLoaderConfig;
  readonly #catalog: Table;

  constructor(shards: readonly Table[], config: ReferenceLoaderConfig = {}) {
    if (shards.length === 0) {
      throw new UserError("the reference catalogue has no stars in this part of the sky.", {
        hint: "Check the frame's pointing, or ingest a catalogue that covers it with `skyloom ingest refcat`.",
      });
    }
    this.config = config;
    this.#catalog = joinShards(shards);
  }

  get bands(): string[] {
    return bandsOf(this.#catalog);
  }

  /** Whether the catalogue has fluxes for this band of the camera. */
  hasBand(band: string): boolean {
    return this.bands.includes(this.#catalogBand(band));
  }

  /** The column that holds the fluxes for a band of the camera. */
  fluxField(band?: string): string {
    const catalogBand = band === undefined ? this.#bestFilledBand() : this.#catalogBand(band);
    if (this.bands.includes(catalogBand)) return `${catalogBand}_flux`;
    const nearest = nearestBand(catalogBand, this.bands);
    throw new UserError(`the reference catalogue has no band "${catalogBand}"; it has ${this.bands.join(", ")}.`, {
      hint:
        `Ingest a catalogue that has it, or calibrate to another band with this task's setting refObjLoader.filterMap, such as { ${band}: ${nearest} }.\n` +
        `  For photoCal that is: -c photoCal:refObjLoader.filterMap.${band}=${nearest}`,
    });
  }

  /** Every star in the shards. */
  loadAll({ band, epochMjdTai }: ReferenceQuery = {}): LoadedReferences {
    return { refCat: this.#atEpoch(this.#catalog, epochMjdTai), fluxField: this.fluxField(band) };
  }

  /** The stars that the catalogue places inside a region. */
  loadRegion(region: Region, { band, epochMjdTai }: ReferenceQuery = {}): LoadedReferences {
    const ra = this.#catalog.numbers("coord_ra");
    const dec = this.#catalog.numbers("coord_dec");
    const inside = this.#catalog.filter((row) => region.contains({ ra: ra[row], dec: dec[row] }));
    return { refCat: this.#atEpoch(inside, epochMjdTai), fluxField: this.fluxField(band) };
  }

  loadSkyCircle(center: SkyPoint, radiusDeg: number, query: ReferenceQuery = {}): LoadedReferences {
    return this.loadRegion(new Circle(center, radiusDeg), query);
  }

  /** The stars on a box of pixels and its margin, with their pixel positions in `centroid_x` and `centroid_y`. */
  loadPixelBox(bbox: Box, wcs: Wcs, query: ReferenceQuery = {}): LoadedReferences {
    const region = wcs.footprint(growBox(bbox, this.config.pixelMargin ?? DEFAULT_PIXEL_MARGIN));
    const { refCat, fluxField } = this.loadRegion(region, query);
    const { x, y } = wcs.skyToPixels(refCat.numbers("coord_ra"), refCat.numbers("coord_dec"));
    const centroids = {
      centroid_x: { data: x, unit: "pixel", doc: "Where the WCS puts the star." },
      centroid_y: { data: y, unit: "pixel", doc: "Where the WCS puts the star." },
    };
    return { refCat: refCat.withColumns(centroids), fluxField };
  }

  #catalogBand(band: string): string {
    const { filterMap = {}, anyFilterMapsToThis } = this.config;
    if (Object.hasOwn(filterMap, band)) return filterMap[band];
    if (anyFilterMapsToThis) return anyFilterMapsToThis;
    const standIns = [...(WHITE_LIGHT.test(band) ? GAIA_G : []), UNNAMED_BAND];
    return [band, ...standIns].find((each) => this.bands.includes(each)) ?? band;
  }

  #bestFilledBand(): string {
    const counts = this.bands.map((band) =>
      this.#catalog.numbers(`${band}_flux`).reduce((count, flux) => count + (flux > 0 ? 1 : 0), 0),
    );
    return this.bands[counts.indexOf(Math.max(...counts))];
  }

  #atEpoch(stars: Table, epochMjdTai: number | undefined): Table {
    const canMove = stars.has("pm_ra") && stars.has("pm_dec") && stars.has("epoch");
    if (canMove && epochMjdTai !== undefined) return moveToEpoch(stars, epochMjdTai);
    if (!this.config.requireProperMotion) return stars;
    const lack = canMove ? "the exposure has no time" : "the reference catalogue has no proper motions with an epoch";
    throw new UserError(`requireProperMotion is set, but ${lack}.`);
  }
}

function moveToEpoch(stars: Table, epochMjdTai: number): Table {
  const [ra, dec, epoch] = ["coord_ra", "coord_dec", "epoch"].map((name) => stars.numbers(name).slice());
  const [pmRa, pmDec] = [stars.numbers("pm_ra"), stars.numbers("pm_dec")];
  for (let row = 0; row < stars.numRows; row++) {
    const years = mjdToJulianYear(epochMjdTai) - mjdToJulianYear(epoch[row]);
    if (!Number.isFinite(years + pmRa[row] + pmDec[row])) continue;
    const moved = applyProperMotion({ ra: ra[row], dec: dec[row] }, pmRa[row], pmDec[row], years);
    ra[row] = moved.ra;
    dec[row] = moved.dec;
    epoch[row] = epochMjdTai;
  }
  return stars.withColumns({
    coord_ra: { ...stars.field("coord_ra"), data: ra },
    coord_dec: { ...stars.field("coord_dec"), data: dec },
    epoch: { ...stars.field("epoch"), data: epoch },
  });
}
