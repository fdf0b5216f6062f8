import { Wcs } from "@skyloom/sky";
import { boxCenter, type Exposure } from "@skyloom/survey";
import { requireWcs } from "../reference-matching.ts";

/** The likeliest first: binning, then reducers and extenders, in steps that the matcher's 10% bridges. */
const SCALE_FACTORS = [2, 0.5, 1.2, 1.45, 0.83, 1.7, 0.69, 0.58, 3, 4];

/**
 * First guesses at other pixel scales, for a frame that has only a pointing. Its header's scale often leaves out the
 * binning or a focal reducer.
 */
export function guessesAtOtherScales(exposure: Exposure): Wcs[] {
  if (exposure.metadata.wcsOrigin !== "pointing") return [];
  const wcs = requireWcs(exposure);
  const pixel = boxCenter(exposure.bbox);
  const center = wcs.pixelToSky(pixel.x, pixel.y);
  return SCALE_FACTORS.map((factor) =>
    Wcs.fromPointing({ center, pixel, pixelScaleArcsec: factor * wcs.pixelScaleArcsec() }),
  );
}
