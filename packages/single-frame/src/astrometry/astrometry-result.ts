import { median } from "@skyloom/numeric";
import type { SkyPoint } from "@skyloom/sky";
import type { Exposure } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { flagColumn } from "../reference-matching.ts";
import type { Candidates } from "./candidates.ts";
import { tabulateMatches } from "./match-table.ts";
import { residualArcsec } from "./pair-stars.ts";
import { distanceStatistics, type Solution, usedPairs } from "./refine-wcs.ts";

/** Enough to load the same reference objects again. */
interface MatchMeta extends SkyPoint {
  readonly radiusDeg: number;
  readonly fluxField: string;
  readonly epochMjdTai: number | null;
}

export interface AstrometryResult {
  /** With the WCS, and its residuals in the metadata. */
  readonly exposure: Exposure;
  /** With `coord_ra` and `coord_dec` from the WCS, and `calib_astrometry_used`. */
  readonly sourceCat: Table;
  /** The reference objects on the exposure and its margin. */
  readonly refCat: Table;
  /** One row for each pair, used or rejected, with its residual. */
  readonly matches: Table;
  /** The median residual of the pairs used, in arcseconds; null if no WCS was fitted. */
  readonly scatterOnSky: number | null;
  readonly matchMeta: MatchMeta;
}

/** The keys of an exposure's metadata that hold the mean residual and its standard deviation, in arcseconds. */
export const OFFSET_MEAN_KEY = "SFM_ASTROM_OFFSET_MEAN";
const OFFSET_SIGMA_KEY = "SFM_ASTROM_OFFSET_STD";

export function withCoordinates(sourceCat: Table, { ra, dec }: { ra: Float64Array; dec: Float64Array }): Table {
  return sourceCat.withColumns({
    coord_ra: { data: ra, unit: "deg", doc: "Right ascension of the centroid, ICRS." },
    coord_dec: { data: dec, unit: "deg", doc: "Declination of the centroid, ICRS." },
  });
}

export function assembleResult(
  { exposure, sourceCat, loader, query, refCat, refFluxField }: Candidates,
  solution: Pick<Solution, "wcs" | "pairs" | "used">,
): AstrometryResult {
  const { wcs, pairs } = solution;
  const used = usedPairs(solution);
  const { meanArcsec, sigmaArcsec } = distanceStatistics(used, wcs);
  const residuals = used.length > 1 && { [OFFSET_MEAN_KEY]: meanArcsec, [OFFSET_SIGMA_KEY]: sigmaArcsec };
  const coordinates = wcs.pixelsToSky(sourceCat.numbers("slot_Centroid_x"), sourceCat.numbers("slot_Centroid_y"));
  const usedRows = used.map(({ source }) => source.row);
  const { center, radiusDeg } = wcs.footprint(exposure.bbox).boundingCircle();
  const matchMeta = { ...center, radiusDeg, fluxField: refFluxField, epochMjdTai: query.epochMjdTai ?? null };
  return {
    exposure: exposure.with({ wcs, metadata: { ...exposure.metadata, ...residuals } }),
    sourceCat: withCoordinates(sourceCat, coordinates).withColumns({
      calib_astrometry_used: flagColumn(sourceCat.numRows, usedRows, "The source was used for the WCS."),
    }),
    refCat: loader.loadPixelBox(exposure.bbox, wcs, query).refCat,
    matches: tabulateMatches(pairs, new Set(used), wcs, sourceCat, refCat).withMeta(matchMeta),
    scatterOnSky: median(used.map((pair) => residualArcsec(wcs, pair))),
    matchMeta,
  };
}
