import type { Psf } from "@skyloom/survey";
import { field } from "@skyloom/task";
import { type Centroid, centroidErrors, centroidWindow, findCentroid } from "../pixels/centroid.ts";
import { distanceToEdge, type Point } from "../pixels/planes.ts";
import { planesOfStamp } from "../pixels/stamp.ts";
import {
  flagColumn,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type MeasurementStage,
  type PluginColumns,
} from "./plugin.ts";

/** Nearer than this to the edge, in window sigmas, the missing pixels pull the centroid inward. */
const EDGE_SIGMA = 2.5;
/** In sharper seeing than this, the pixel grid biases a centroid by over a thousandth of a pixel. */
const UNDERSAMPLED_FWHM_PX = 2.6;

export class SdssCentroidPlugin extends MeasurementPlugin.withConfig({
  maxShift: field.number({
    default: 1.5,
    above: 0,
    doc: "How far the centroid may lie from the peak, in sigmas of the PSF. Beyond that it is reset and flagged.",
  }),
}) {
  static override readonly doc: string = "The maximum of the image after smoothing by a Gaussian as wide as the PSF.";
  override readonly stage: MeasurementStage = "centroid";

  override columns(): PluginColumns {
    return {
      x: { doc: "Centroid along x; the centre of the first pixel is 0.", unit: "pixel" },
      y: { doc: "Centroid along y; the centre of the first pixel is 0.", unit: "pixel" },
      xErr: { doc: "1-sigma uncertainty of x.", unit: "pixel" },
      yErr: { doc: "1-sigma uncertainty of y.", unit: "pixel" },
      flag: flagColumn("The centroid should not be trusted."),
      flag_edge: flagColumn("The source is too near the edge of the image."),
      flag_resetToPeak: flagColumn("There is no maximum nearby, so the position is that of the detected peak."),
    };
  }

  override measure(source: MeasuredSource): Measured {
    const { pixels } = source;
    const sigma = centroidWindow(source.psf.fwhmPx);
    const centroid = findCentroid(pixels, source, sigma, this.config.maxShift);
    const { x, y } = centroid ? withoutPixelBias(centroid, source.psf) : source;
    const flag_edge = distanceToEdge(pixels, x, y) < EDGE_SIGMA * sigma;
    if (!centroid) return { x, y, flag: true, flag_edge, flag_resetToPeak: true };
    const { xErr, yErr } = centroidErrors(pixels, centroid);
    return { x, y, xErr, yErr, flag: flag_edge, flag_edge };
  }
}

/** Takes out the error that the same measurement makes on the PSF model, at the same place within a pixel. */
function withoutPixelBias(centroid: Centroid, psf: Psf): Point {
  if (psf.fwhmPx >= UNDERSAMPLED_FWHM_PX) return centroid;
  const star = psf.computeImage(centroid.x, centroid.y, 4.5 * centroid.sigma);
  const seen = findCentroid(planesOfStamp(star), centroid, centroid.sigma, 1) ?? centroid;
  return { x: 2 * centroid.x - seen.x, y: 2 * centroid.y - seen.y };
}
