import { field } from "@skyloom/task";
import {
  flagColumn,
  type Measured,
  type MeasuredSource,
  MeasurementPlugin,
  type MeasurementStage,
  type PluginColumns,
} from "./plugin.ts";

export class ExtendednessPlugin extends MeasurementPlugin.withConfig({
  fluxRatio: field.number({
    default: 0.95,
    above: 0,
    doc: "A source is extended if its PSF flux, plus the margin for noise, is under this part of its model flux.",
  }),
  psfErrFactor: field.number({ default: 2, min: 0, doc: "The margin for noise, in sigmas of the PSF flux." }),
}) {
  static override readonly doc: string = "Tells stars from galaxies by how much of the model flux the PSF flux misses.";
  override readonly stage: MeasurementStage = "catalogue";

  override columns(): PluginColumns {
    return {
      value: { doc: "0 for a star and 1 for an extended source; NaN if it is not known." },
      flag: flagColumn("The PSF flux or the model flux failed."),
    };
  }

  override measure(source: MeasuredSource): Measured {
    const { fluxRatio, psfErrFactor } = this.config;
    const psfFlux = source.get("slot_PsfFlux_instFlux") + psfErrFactor * source.get("slot_PsfFlux_instFluxErr");
    const shortfall = fluxRatio * source.get("slot_ModelFlux_instFlux") - psfFlux;
    const hasFailed = source.get("slot_PsfFlux_flag") || source.get("slot_ModelFlux_flag") || Number.isNaN(shortfall);
    return hasFailed ? { flag: true } : { value: shortfall > 0 ? 1 : 0 };
  }
}
