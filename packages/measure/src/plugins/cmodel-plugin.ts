import { maskBits } from "@skyloom/survey";
import { field } from "@skyloom/task";
import { fitGalaxy, type GalaxyFit, paintGalaxy } from "../galaxy/fit-galaxy.ts";
import { GalaxyPainter } from "../galaxy/galaxy-model.ts";
import { centroidWindow } from "../pixels/centroid.ts";
import { fitAmplitude, MIN_COVERAGE } from "../pixels/stamp.ts";
import {
  flagColumn,
  fluxColumns,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  momentColumns,
  type PluginColumns,
  type ReferenceSource,
} from "./plugin.ts";

export class CModelPlugin extends MeasurementPlugin.withConfig({
  badMaskPlanes: field.list({
    of: "string",
    default: ["BAD", "SAT", "CR"],
    doc: "Mask planes of the pixels that are left out of the fit.",
  }),
}) {
  static override readonly doc: string =
    "The flux of a disc and a bulge, convolved with the PSF. When forced, only the flux is fitted.";
  override readonly isApertureCorrected: boolean = true;
  readonly #badBits = maskBits(this.config.badMaskPlanes);

  override columns(): PluginColumns {
    return {
      ...fluxColumns("Flux of the galaxy model, on the scale of the calibration aperture"),
      fracDev: { doc: "The de Vaucouleurs profile's part of the flux; the rest is exponential." },
      ...momentColumns("Half-light ellipse of the exponential profile, before the PSF", "exp_ellipse_"),
      ...momentColumns("Half-light ellipse of the de Vaucouleurs profile, before the PSF", "dev_ellipse_"),
      flag_noGoodPixels: flagColumn("Most of the model's core is masked or off the image."),
      flag_badReference: flagColumn("The reference has no galaxy model to force."),
    };
  }

  override measure(source: MeasuredSource): Measured {
    const painter = new GalaxyPainter(source.psfCore(), source, centroidWindow(source.psf.fwhmPx));
    const data = { planes: source.pixels, badBits: this.#badBits, painter };
    const galaxy = source.reference ? this.#forcedShape(source.reference) : fitGalaxy(data, source.shape);
    const { exp, dev, fracDev, errorFactor } = galaxy;
    if (!Number.isFinite(exp.xx + dev.xx + fracDev)) return { flag: true, flag_badReference: true };
    const { flux, fluxErr, coverage } = fitAmplitude(source.pixels, paintGalaxy(painter, galaxy), this.#badBits);
    const flag = !(coverage >= MIN_COVERAGE);
    return {
      instFlux: flux,
      instFluxErr: errorFactor * fluxErr,
      fracDev,
      exp_ellipse_xx: exp.xx,
      exp_ellipse_yy: exp.yy,
      exp_ellipse_xy: exp.xy,
      dev_ellipse_xx: dev.xx,
      dev_ellipse_yy: dev.yy,
      dev_ellipse_xy: dev.xy,
      flag,
      flag_noGoodPixels: flag,
    };
  }

  #forcedShape(reference: ReferenceSource): GalaxyFit {
    const name = this.getName();
    const exp = reference.moments(`${name}_exp_ellipse`);
    const dev = reference.moments(`${name}_dev_ellipse`);
    return { exp, dev, fracDev: reference.get(`${name}_fracDev`), errorFactor: 1 };
  }
}
