import type { Table } from "@skyloom/table";
import type { Patch, SkyMap } from "../sky-map/sky-map.ts";
import { boxHolds } from "../warp/outline.ts";

/** Marks the one row, among all patches and tracts, that stands for each object. */
export function withPrimaryFlags(sources: Table, skyMap: SkyMap, patch: Patch): Table {
  const y = sources.numbers("slot_Centroid_y");
  const centroids = Array.from(sources.numbers("slot_Centroid_x"), (x, row) => ({ x, y: y[row] }));
  const childCounts = sources.numbers("deblend_nChild");
  const isPatchInner = centroids.map((centroid) => boxHolds(patch.innerBox, centroid));
  const isTractInner = centroids.map(({ x, y }) => skyMap.findTract(patch.wcs.pixelToSky(x, y)) === patch.tract);
  return sources.withColumns({
    detect_isPatchInner: { data: isPatchInner, type: "flag", doc: "The centroid is in the patch's inner region." },
    detect_isTractInner: { data: isTractInner, type: "flag", doc: "The centroid is in the tract's inner region." },
    detect_isPrimary: {
      data: centroids.map((_, row) => childCounts[row] === 0 && isPatchInner[row] && isTractInner[row]),
      type: "flag",
      doc: "It has no children and is in both inner regions: select these rows to count each object once.",
    },
  });
}
