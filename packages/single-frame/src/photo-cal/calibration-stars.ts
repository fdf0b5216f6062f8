import { UserError } from "@skyloom/base";
import { explainSelection, type Selection } from "@skyloom/measure";
import { matchCatalogs, type Wcs } from "@skyloom/sky";
import type { Table } from "@skyloom/table";
import { leafSources } from "../reference-matching.ts";
import type { ReferenceMatches } from "./magnitude-arrays.ts";

/** Rubin's words for this fault, which its users search for. */
const NO_MATCHES = "No matches to use for photocal";

/** Matched stars on their way through the cuts. The step that leaves none throws, and says where they all went. */
export class CalibrationStars implements ReferenceMatches {
  private constructor(
    readonly sources: Table,
    readonly references: Table,
    /** Each source's row in the whole catalogue. */
    readonly sourceRows: Int32Array,
    private readonly census: readonly string[],
  ) {}

  /** Matching comes before any cut, so that a star is never paired with its rejected partner's neighbour. */
  static match(
    sourceCat: Table,
    refCat: Table,
    wcs: Wcs,
    radiusArcsec: number,
    radiusSetting: string,
  ): CalibrationStars {
    const isLeaf = leafSources(sourceCat);
    const leafX = sourceCat.numbers("slot_Centroid_x").map((x, row) => (isLeaf[row] ? x : Number.NaN));
    const { first, second } = matchCatalogs(
      wcs.pixelsToSky(leafX, sourceCat.numbers("slot_Centroid_y")),
      { ra: refCat.numbers("coord_ra"), dec: refCat.numbers("coord_dec") },
      radiusArcsec,
    );
    const census = [`${sourceCat.numRows} sources`, `${first.length} matched within ${radiusArcsec.toFixed(1)}"`];
    const stars = new CalibrationStars(sourceCat.take(first), refCat.take(second), first, census);
    return stars.#requireSome(NO_MATCHES, `Check that the catalogue covers the frame, or raise ${radiusSetting}.`);
  }

  /** Those that a selector chose. `configPath` is where its settings are. */
  select(selection: Selection, configPath: string): CalibrationStars {
    const { counts, advice } = explainSelection(selection, configPath);
    return this.#keep(selection.selected, counts).#requireSome(NO_MATCHES, advice);
  }

  /** Those with a finite magnitude in both lists, which came from the columns named. */
  withMagnitudes(srcMag: Float64Array, refMag: Float64Array, columns: readonly string[]): CalibrationStars {
    const isFinitePair = Uint8Array.from(srcMag, (mag, i) => Number(Number.isFinite(mag + refMag[i])));
    const count = `${isFinitePair.filter(Boolean).length} with a positive ${columns.join(" and ")}`;
    return this.#keep(isFinitePair, [count]).#requireSome("No reference stars are available");
  }

  #keep(mask: Uint8Array, counts: readonly string[]): CalibrationStars {
    const rows = this.sourceRows.filter((_, i) => mask[i]);
    return new CalibrationStars(this.sources.filter(mask), this.references.filter(mask), rows, [
      ...this.census,
      ...counts,
    ]);
  }

  #requireSome(fault: string, advice = ""): this {
    if (this.sourceRows.length > 0) return this;
    throw new UserError(`no stars left to calibrate with. ${fault}.`, {
      hint: `${this.census.join(", ")}\n  ${advice}`.trim(),
    });
  }
}
