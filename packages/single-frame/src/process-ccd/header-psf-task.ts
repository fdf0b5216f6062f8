import { UserError } from "@skyloom/base";
import { type Footprint, MeasurePsfTask, type PsfResult } from "@skyloom/measure";
import type { Exposure } from "@skyloom/survey";
import { field } from "@skyloom/task";

export class HeaderPsfTask extends MeasurePsfTask.withConfig({
  minStars: field.integer({
    default: 5,
    min: 1,
    doc: "With fewer stars, which may be galaxies, the header's FWHM is used.",
  }),
}) {
  static override readonly doc = "Fits the PSF to the frame's stars, or with too few takes the seeing from its header.";

  override run(exposure: Exposure, footprints: readonly Footprint[]): PsfResult {
    const fallbackFwhm = exposure.metadata.headerFwhmPx;
    if (typeof fallbackFwhm !== "number" || fallbackFwhm < 1) return super.run(exposure, footprints);
    const fitted = this.#tryFit(exposure, footprints);
    if (fitted && fitted.stars.length >= this.config.minStars) return fitted;
    this.log.info(`there are too few stars, so the PSF has the header's FWHM, ${fallbackFwhm.toFixed(2)} pixels.`);
    return new MeasurePsfTask({ config: { fallbackFwhm } }).run(exposure, []);
  }

  #tryFit(exposure: Exposure, footprints: readonly Footprint[]): PsfResult | undefined {
    if (footprints.reduce((count, { peaks }) => count + peaks.length, 0) < this.config.minStars) return undefined;
    try {
      return super.run(exposure, footprints);
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }
}
