import { ConvexPolygon, htmCover, type Region } from "@skyloom/sky";
import type { SkyPolygon } from "../dimensions/record.ts";

/** The HTM level of the registry's index of regions: triangles about 0.7 degrees across. Part of the format. */
const INDEX_LEVEL = 7;

export const indexPixels = (region: Region): number[] => htmCover(region, INDEX_LEVEL);

export const toPolygon = (corners: SkyPolygon): ConvexPolygon =>
  ConvexPolygon.hull(corners.map(([ra, dec]) => ({ ra, dec })));

export const toCorners = (polygon: ConvexPolygon): SkyPolygon => polygon.corners.map(({ ra, dec }) => [ra, dec]);
