import { UserError } from "@skyloom/base";
import { DEFAULT_PLUGINS, MeasurementTask, SourceDeblendTask } from "@skyloom/measure";
import { exposureStorage } from "@skyloom/survey";
import type { ColumnSpec, Table } from "@skyloom/table";
import { defineTask } from "@skyloom/task";
import { PATCH, PATCH_BAND, patchOf, skyMapInput } from "../connections.ts";
import type { Patch } from "../sky-map/sky-map.ts";
import { apertureCorrectionsOf, withInputCount } from "./coadd-psf.ts";
import type { MergedFootprint } from "./merge-detections.ts";
import { withPrimaryFlags } from "./primary-flags.ts";

/** An object's id holds its tract, its patch, and its number there. */
const idBaseOf = ({ tract, id }: Patch): bigint => (BigInt(tract) << 32n) | (BigInt(id) << 24n);

/** The catalogue has a row for each footprint, and then one for each peak of those with several. */
function withPeakFlags(sources: Table, footprints: readonly MergedFootprint[]): Table {
  const blendedPeaks = footprints.flatMap(({ peaks }) => (peaks.length > 1 ? peaks : []));
  const rowPeaks = [...footprints.map(({ peaks }) => peaks[0]), ...blendedPeaks];
  const columns: Record<string, ColumnSpec> = {};
  for (const band of [...new Set(rowPeaks.flatMap(({ bands }) => bands))].sort()) {
    const data = rowPeaks.map(({ bands }) => bands.includes(band));
    columns[`merge_peak_${band}`] = { data, type: "flag", doc: `It was detected in band ${band}.` };
  }
  return sources.withColumns(columns);
}

export const MeasureMergedCoaddSourcesTask = defineTask({
  doc: "Deblends and measures the merged detections in one band. The rows are the same in every band.",
  dimensions: PATCH_BAND,
  config: {
    deblend: SourceDeblendTask.makeField("Splits blends into their children."),
    measurement: MeasurementTask.makeField("Measures each source.", {
      "plugins.names": [...DEFAULT_PLUGINS, "modelfit_CModel"],
      "slots.modelFlux": "modelfit_CModel",
    }),
  },
  inputs: {
    exposure: { doc: "The coadd.", datasetType: "deepCoadd_calexp", storageClass: exposureStorage },
    merged: {
      doc: "The footprints and peaks of all bands.",
      datasetType: "deepCoadd_mergeDet",
      storageClass: "Json",
      dimensions: PATCH,
    },
    skyMap: skyMapInput,
  },
  outputs: { sources: { doc: "This band's own measurements.", datasetType: "deepCoadd_meas", storageClass: "Table" } },
  run({ exposure, merged, skyMap }, { config, subtasks, dataId }) {
    if (config.deblend.hiddenStarThreshold) {
      throw new UserError("stars that are added here would be missing from the other bands.", {
        hint: "Unset measure:deblend.hiddenStarThreshold, and set detection:deblend.hiddenStarThreshold.",
      });
    }
    const footprints = merged as MergedFootprint[];
    const patch = patchOf(skyMap, dataId);
    const scene = subtasks.deblend.run(exposure, footprints, { idBase: idBaseOf(patch) });
    const { sources } = subtasks.measurement.run(scene, { apCorr: apertureCorrectionsOf(exposure) });
    return { sources: withPrimaryFlags(withPeakFlags(withInputCount(sources, exposure), footprints), skyMap, patch) };
  },
});
