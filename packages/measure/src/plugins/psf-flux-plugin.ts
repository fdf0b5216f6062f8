import { maskBits } from "@skyloom/survey";
import { field } from "@skyloom/task";
import { distanceToEdge } from "../pixels/planes.ts";
import { fitAmplitude, MIN_COVERAGE } from "../pixels/stamp.ts";
import {
  flagColumn,
  fluxColumns,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type PluginColumns,
} from "./plugin.ts";

export class PsfFluxPlugin extends MeasurementPlugin.withConfig({
  badMaskPlanes: field.list({
    of: "string",
    default: ["BAD", "SAT", "CR"],
    doc: "Mask planes of the pixels that are left out of the fit.",
  }),
}) {
  static override readonly doc: string = "The amplitude of the PSF model, by linear least squares.";
  override readonly isApertureCorrected: boolean = true;
  readonly #badBits = maskBits(this.config.badMaskPlanes);

  override columns(): PluginColumns {
    return {
      ...fluxColumns("Flux of the fitted PSF model, corrected to the calibration aperture"),
      area: { doc: "Noise-equivalent area of the PSF.", unit: "pixel^2", type: "float32" },
      chi2: { doc: "Chi-squared of the fit.", type: "float32" },
      npixels: { doc: "Number of pixels in the fit.", type: "int32" },
      flag_noGoodPixels: flagColumn("Most of the star's core is masked or off the image."),
      flag_edge: flagColumn("The edge of the image is within one FWHM."),
    };
  }

  override measure(source: MeasuredSource): Measured {
    const { flux, fluxErr, area, chi2, pixelCount, coverage } = fitAmplitude(
      source.pixels,
      source.psfCore(),
      this.#badBits,
    );
    const flag_edge = distanceToEdge(source.pixels, source.x, source.y) < source.psf.fwhmPx;
    const flag_noGoodPixels = !(coverage >= MIN_COVERAGE);
    const flag = flag_edge || flag_noGoodPixels;
    return {
      instFlux: flux,
      instFluxErr: fluxErr,
      area,
      chi2,
      npixels: pixelCount,
      flag,
      flag_edge,
      flag_noGoodPixels,
    };
  }
}
