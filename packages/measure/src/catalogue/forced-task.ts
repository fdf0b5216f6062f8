import type { Exposure } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { Task } from "@skyloom/task";
import { measurementPlugins } from "../plugins/registry.ts";
import type { ApertureCorrections } from "./aperture-correction.ts";
import { forcedScene, type PixelMap, referenceRows } from "./forced-scene.ts";
import { type MeasurementResult, measureScene } from "./measure-scene.ts";
import { FRAME_SLOTS, type SlotChoices, slotFields } from "./slots.ts";

interface ForcedOptions {
  /** By default the reference and the exposure share their pixels. */
  readonly toPixel?: PixelMap;
  /** Corrections to apply, in place of the exposure's own. With neither, they come from the PSF model. */
  readonly apCorr?: ApertureCorrections;
}

const FORCED_SLOTS: SlotChoices = {
  ...FRAME_SLOTS,
  centroid: "base_TransformedCentroid",
  shape: "base_TransformedShape",
  modelFlux: "modelfit_CModel",
};

export class ForcedMeasurementTask extends Task.withConfig({
  plugins: measurementPlugins.makeField("What to measure.", [
    "base_TransformedCentroid",
    "base_TransformedShape",
    "base_PsfFlux",
    "modelfit_CModel",
    "base_CircularApertureFlux",
    "base_LocalBackground",
    "base_PixelFlags",
  ]),
  slots: slotFields(FORCED_SLOTS),
}) {
  static override readonly doc: string =
    "Measures fluxes at the positions, and with the shapes, of a reference catalogue.";

  /**
   * A table that matches `reference` row for row. The reference needs `id` and a centroid slot. Its sources are
   * modelled and subtracted from one another, so a neighbour that it does not list stays in the pixels.
   */
  run(exposure: Exposure, reference: Table, options: ForcedOptions = {}): MeasurementResult {
    const { toPixel = (x, y) => ({ x, y }), apCorr = exposure.apCorr ?? {} } = options;
    return this.timer("run", () =>
      measureScene(forcedScene(exposure, reference, toPixel), {
        plugins: this.subtasks.plugins,
        slots: this.config.slots,
        usualSlots: FORCED_SLOTS,
        apCorr,
        apCorrOrder: 0,
        starRows: [],
        referenceOf: referenceRows(reference, toPixel),
        log: this.log,
      }),
    );
  }
}
