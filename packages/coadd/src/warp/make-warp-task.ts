import type { Wcs } from "@skyloom/sky";
import { type Box, exposureStorage } from "@skyloom/survey";
import { defineTask, NoWork } from "@skyloom/task";
import { FRAME, PATCH, patchOf, skyMapInput } from "../connections.ts";
import { frameFields, frameInputs, readCalibratedFrame } from "./calibrated-frame.ts";
import { coarsen } from "./coarse-warp.ts";
import { warpExposure } from "./warp.ts";

export const MakeWarpTask = defineTask({
  doc: "Resamples one calibrated frame on to one patch, in nJy, with its variance, mask and PSF.",
  dimensions: [...PATCH, ...FRAME],
  config: frameFields(),
  inputs: { ...frameInputs, skyMap: skyMapInput },
  outputs: {
    warp: {
      doc: "The frame on the patch's pixels.",
      datasetType: "deepCoadd_directWarp",
      storageClass: exposureStorage,
    },
    coarse: {
      doc: "The warp in blocks of 4 x 4 pixels, in which artefacts are sought.",
      datasetType: "deepCoadd_coarseWarp",
      storageClass: exposureStorage,
    },
  },
  async run(inputs, context) {
    const { wcs, outerBox } = patchOf(inputs.skyMap, context.dataId);
    const frameWcs = await inputs.calexp.get<Wcs>({ component: "wcs" });
    const frameBox = await inputs.calexp.get<Box>({ component: "bbox" });
    if (!frameWcs.footprint(frameBox).overlaps(wcs.footprint(outerBox)))
      throw new NoWork("the frame misses the patch.");
    const warp = warpExposure(await readCalibratedFrame(inputs, context), { wcs, box: outerBox });
    if (!warp) throw new NoWork("the frame has no usable pixel on the patch.");
    return { warp, coarse: coarsen(warp) };
  },
});
