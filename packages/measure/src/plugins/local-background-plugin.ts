import { UserError } from "@skyloom/base";
import { maskBits } from "@skyloom/survey";
import { field } from "@skyloom/task";
import { annulusLevel } from "../pixels/annulus.ts";
import { centroidWindow } from "../pixels/centroid.ts";
import {
  flagColumn,
  fluxColumns,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type MeasurementStage,
  type PluginColumns,
} from "./plugin.ts";

export class LocalBackgroundPlugin extends MeasurementPlugin.withConfig({
  annulusInner: field.number({ default: 7, min: 0, doc: "Inner radius of the annulus, in sigmas of the PSF." }),
  annulusOuter: field.number({
    default: 15,
    above: 0,
    max: 200,
    doc: "Outer radius of the annulus, in sigmas of the PSF.",
  }),
  badMaskPlanes: field.list({
    of: "string",
    default: ["BAD", "SAT", "CR"],
    doc: "Mask planes of the pixels that are left out.",
  }),
}) {
  static override readonly doc: string = "The clipped mean of an annulus, with every source subtracted.";
  override readonly stage: MeasurementStage = "surroundings";
  readonly #badBits = maskBits(this.config.badMaskPlanes);

  override columns(): PluginColumns {
    const { annulusInner, annulusOuter } = this.config;
    if (annulusOuter <= annulusInner) {
      throw new UserError(`annulusOuter (${annulusOuter}) must be above annulusInner (${annulusInner}).`, {
        where: this.getName(),
      });
    }
    return {
      ...fluxColumns("Sky that is left in each pixel of an annulus around the source"),
      flag_noGoodPixels: flagColumn("The annulus has too few usable pixels."),
    };
  }

  override measure(source: MeasuredSource): Measured {
    const { annulusInner, annulusOuter } = this.config;
    const sigma = centroidWindow(source.psf.fwhmPx);
    const sky = annulusLevel(source.pixels, source, annulusInner * sigma, annulusOuter * sigma, this.#badBits);
    return sky ? { instFlux: sky.level, instFluxErr: sky.levelErr } : { flag: true, flag_noGoodPixels: true };
  }
}
