import { type SkyPoint, TangentPlane, type Wcs } from "@skyloom/sky";
import type { Box } from "@skyloom/survey";
import type { AreaCorrection, FramePlacement } from "./catalogs.ts";

function pixelAt({ x0, y0, width, height }: Box, u: number, v: number): [x: number, y: number] {
  return [x0 - 0.5 + (width * (u + 1)) / 2, y0 - 0.5 + (height * (v + 1)) / 2];
}

export function placementOf(wcs: Wcs, bbox: Box, pointing: SkyPoint): FramePlacement {
  const plane = new TangentPlane(pointing);
  const offsetAt = (u: number, v: number) => plane.project(wcs.pixelToSky(...pixelAt(bbox, u, v)));
  const centre = offsetAt(0, 0);
  const [left, right, bottom, top] = [offsetAt(-1, 0), offsetAt(1, 0), offsetAt(0, -1), offsetAt(0, 1)];
  return {
    east: centre.xi,
    eastPerU: (right.xi - left.xi) / 2,
    eastPerV: (top.xi - bottom.xi) / 2,
    north: centre.eta,
    northPerU: (right.eta - left.eta) / 2,
    northPerV: (top.eta - bottom.eta) / 2,
  };
}

/**
 * Flat-fielding evens out the sky, and so dims a star by the area of the pixels that it falls on. This undoes that,
 * about the detector's centre; the star flats take up the differences between detectors.
 */
export function areaCorrectionOf(wcs: Wcs, bbox: Box): AreaCorrection {
  const centreScale = wcs.pixelScaleArcsec(...pixelAt(bbox, 0, 0));
  const magAt = (u: number, v: number): number =>
    -5 * Math.log10(wcs.pixelScaleArcsec(...pixelAt(bbox, u, v)) / centreScale);
  return {
    areaU: (magAt(1, 0) - magAt(-1, 0)) / 2,
    areaV: (magAt(0, 1) - magAt(0, -1)) / 2,
    areaUU: (magAt(1, 0) + magAt(-1, 0)) / 2,
    areaUV: (magAt(1, 1) - magAt(1, -1) - magAt(-1, 1) + magAt(-1, -1)) / 4,
    areaVV: (magAt(0, 1) + magAt(0, -1)) / 2,
  };
}
