import { ForcedMeasurementTask } from "@skyloom/measure";
import { exposureStorage } from "@skyloom/survey";
import { defineTask } from "@skyloom/task";
import { PATCH, PATCH_BAND } from "../connections.ts";
import { apertureCorrectionsOf, withInputCount } from "../multiband/coadd-psf.ts";

export const ForcedPhotCoaddTask = defineTask({
  doc: "Measures fluxes in one band at the reference band's positions and shapes, row for row with deepCoadd_ref.",
  dimensions: PATCH_BAND,
  config: {
    measurement: ForcedMeasurementTask.makeField("Measures each source.", {
      "plugins.names": [
        "base_TransformedCentroid",
        "base_TransformedShape",
        "base_PsfFlux",
        "modelfit_CModel",
        "base_CircularApertureFlux",
        "base_LocalBackground",
        "base_PixelFlags",
        "base_ClassificationExtendedness",
      ],
    }),
  },
  inputs: {
    exposure: { doc: "The coadd.", datasetType: "deepCoadd_calexp", storageClass: exposureStorage },
    reference: { doc: "The objects.", datasetType: "deepCoadd_ref", storageClass: "Table", dimensions: PATCH },
  },
  outputs: {
    sources: { doc: "Their fluxes in this band.", datasetType: "deepCoadd_forced_src", storageClass: "Table" },
  },
  run({ exposure, reference }, { subtasks }) {
    const { sources } = subtasks.measurement.run(exposure, reference, { apCorr: apertureCorrectionsOf(exposure) });
    return { sources: withInputCount(sources, exposure) };
  },
});
