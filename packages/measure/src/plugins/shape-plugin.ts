import { adaptiveMoments, momentErrors } from "../pixels/adaptive-moments.ts";
import { centroidWindow } from "../pixels/centroid.ts";
import { circle, determinantRadius } from "../pixels/ellipse.ts";
import { distanceToEdge } from "../pixels/planes.ts";
import { planesOfStamp } from "../pixels/stamp.ts";
import {
  flagColumn,
  fluxColumns,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type MeasurementStage,
  momentColumns,
  type PluginColumns,
} from "./plugin.ts";

export class SdssShapePlugin extends MeasurementPlugin {
  static override readonly doc: string =
    "Second moments under an elliptical Gaussian weight that adapts to the source.";
  override readonly stage: MeasurementStage = "shape";

  override columns(): PluginColumns {
    return {
      ...momentColumns("Adaptive second moment"),
      ...momentColumns("1-sigma uncertainty of the moment", "", "Err"),
      x: { doc: "Centroid under the adaptive weight, along x.", unit: "pixel" },
      y: { doc: "Centroid under the adaptive weight, along y.", unit: "pixel" },
      ...fluxColumns("Flux of the Gaussian with these moments"),
      ...momentColumns("Adaptive second moment of the PSF model at the source", "psf_"),
      flag: flagColumn("The moments could not be measured, or should not be trusted."),
      flag_maxIter: flagColumn("The weight did not settle on a Gaussian."),
      flag_shift: flagColumn("The weighted centroid is more than a sigma from the source's."),
      flag_edge: flagColumn("The edge of the image is within two sigma."),
      flag_psf: flagColumn("The moments of the PSF model could not be measured."),
    };
  }

  override measure(source: MeasuredSource): Measured {
    const { pixels } = source;
    const round = circle(centroidWindow(source.psf.fwhmPx));
    const star = adaptiveMoments(planesOfStamp(source.psfCore()), source, round);
    const { xx: psf_xx = Number.NaN, yy: psf_yy = Number.NaN, xy: psf_xy = Number.NaN } = star ?? {};
    const moments = adaptiveMoments(pixels, source, star ?? round);
    if (!moments) return { psf_xx, psf_yy, psf_xy, flag_psf: !star, flag: true, flag_maxIter: true };
    const { xx, yy, xy, x, y, flux: instFlux } = moments;
    const { xxErr, yyErr, xyErr, fluxErr: instFluxErr } = momentErrors(pixels, source, moments, instFlux);
    const sigma = determinantRadius(moments);
    const flag_shift = (x - source.x) ** 2 + (y - source.y) ** 2 > Math.max(1, sigma ** 2);
    const flag_edge = distanceToEdge(pixels, source.x, source.y) < 2 * sigma;
    const flag = flag_shift || flag_edge;
    return {
      xx,
      yy,
      xy,
      xxErr,
      yyErr,
      xyErr,
      x,
      y,
      instFlux,
      instFluxErr,
      psf_xx,
      psf_yy,
      psf_xy,
      flag,
      flag_shift,
      flag_edge,
      flag_psf: !star,
    };
  }
}
