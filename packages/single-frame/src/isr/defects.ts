import { type Box, centralPart, type Exposure, intersectBoxes, MaskPlane, measurePixelNoise } from "@skyloom/survey";
import { markBadColumns } from "./bad-columns.ts";

/** In a shorter frame, one source could fill most of a column. */
const MIN_HEIGHT_FOR_COLUMNS = 200;
const COLUMN_SIGMA = 3;

/** Marks the listed defects, and the columns that are plainly brighter or darker than the sky beside them. */
export function markDefects(exposure: Exposure, listed: readonly Box[]): void {
  const { mask, width, height } = exposure;
  for (const box of listed.flatMap((defect) => intersectBoxes(defect, exposure) ?? [])) {
    for (let y = box.y0; y < box.y0 + box.height; y++) {
      for (let x = box.x0; x < box.x0 + box.width; x++) mask[y * width + x] |= MaskPlane.BAD;
    }
  }
  if (height < MIN_HEIGHT_FOR_COLUMNS) return;
  const { level: sky, variance } = measurePixelNoise(exposure, centralPart(exposure));
  // A galaxy that spans the frame is smooth, but its core is not flat.
  if (variance > 0) markBadColumns(exposure, (level) => COLUMN_SIGMA * Math.sqrt(variance) + Math.abs(level - sky));
}
