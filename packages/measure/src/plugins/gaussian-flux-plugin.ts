import { gaussianFlux, momentErrors } from "../pixels/adaptive-moments.ts";
import { fluxColumns, type Measured, type MeasuredSource, MeasurementPlugin, type PluginColumns } from "./plugin.ts";

export class GaussianFluxPlugin extends MeasurementPlugin {
  static override readonly doc: string = "The flux of an elliptical Gaussian with the moments of the shape slot.";
  override readonly isApertureCorrected: boolean = true;

  override columns(): PluginColumns {
    return fluxColumns("Flux of an elliptical Gaussian with the source's shape, corrected to the calibration aperture");
  }

  override measure(source: MeasuredSource): Measured {
    const { pixels, shape } = source;
    if (!shape) return { flag: true };
    const { flux, fluxErr } = gaussianFlux(pixels, source, shape);
    // A shape from these same pixels brings their noise in a second time.
    const instFluxErr = source.reference ? fluxErr : momentErrors(pixels, source, shape, flux).fluxErr;
    return { instFlux: flux, instFluxErr, flag: !(instFluxErr > 0) };
  }
}
