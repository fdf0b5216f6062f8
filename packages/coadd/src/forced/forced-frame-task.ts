import { ForcedMeasurementTask } from "@skyloom/measure";
import { type Box, growBox } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { defineTask, NoWork } from "@skyloom/task";
import { FRAME, PATCH, skyMapInput, TRACT } from "../connections.ts";
import { concatShared } from "../tables/concat-shared.ts";
import { frameFields, frameInputs, readCalibratedFrame } from "../warp/calibrated-frame.ts";
import { boxHolds, type PixelMapping, pixelMapping } from "../warp/outline.ts";
import { calibrationsOf } from "../warp/warp.ts";

/** An object this far off the frame is modelled, so that its light is not given to one that is on it. */
const NEIGHBOUR_MARGIN_PX = 10;

/** The rows whose positions fall on a box of the frame. */
function onFrame(objects: Table, toPixel: PixelMapping, box: Box): boolean[] {
  const y = objects.numbers("slot_Centroid_y");
  return Array.from(objects.numbers("slot_Centroid_x"), (x, row) => boxHolds(box, toPixel(x, y[row])));
}

export const ForcedPhotCcdTask = defineTask({
  doc: "Measures the fluxes of a tract's primary objects on one frame, at their positions on the coadds.",
  dimensions: [...TRACT, ...FRAME],
  config: {
    ...frameFields(),
    measurement: ForcedMeasurementTask.makeField("Measures each source.", {
      "plugins.names": ["base_TransformedCentroid", "base_PsfFlux", "base_CircularApertureFlux", "base_PixelFlags"],
    }),
  },
  inputs: {
    ...frameInputs,
    references: {
      doc: "The objects of the patches that the frame overlaps.",
      datasetType: "deepCoadd_ref",
      storageClass: "Table",
      dimensions: PATCH,
      multiple: true,
      deferred: true,
      paddingArcsec: "pointingErrorArcsec",
    },
    skyMap: skyMapInput,
  },
  outputs: { sources: { doc: "Their fluxes on the frame.", datasetType: "forced_src", storageClass: "Table" } },
  async run(inputs, context) {
    const frame = await readCalibratedFrame(inputs, context);
    const { wcs, photoCalib } = calibrationsOf(frame);
    const toPixel = pixelMapping(inputs.skyMap.tractWcs(Number(context.dataId.tract)), wcs);
    const nearby: Table[] = [];
    for (const reference of inputs.references) {
      const all = await reference.get();
      const [isInner, childCounts] = [all.flags("detect_isPatchInner"), all.numbers("deblend_nChild")];
      const isNear = onFrame(all, toPixel, growBox(frame, NEIGHBOUR_MARGIN_PX));
      nearby.push(all.filter((row) => isNear[row] && isInner[row] === 1 && childCounts[row] === 0));
    }
    const objects = concatShared(nearby);
    const isPrimary = objects.flags("detect_isPrimary");
    const isWanted = onFrame(objects, toPixel, frame).map((isOn, row) => isOn && isPrimary[row] === 1);
    if (!isWanted.includes(true)) throw new NoWork("none of the tract's objects is on the frame.");

    const { sources } = context.subtasks.measurement.run(frame, objects, { toPixel });
    const wanted = photoCalib.calibrateCatalog(sources.filter(isWanted));
    return { sources: wanted.withMeta({ mjdTai: frame.visitInfo.mjdTai ?? null }) };
  },
});
