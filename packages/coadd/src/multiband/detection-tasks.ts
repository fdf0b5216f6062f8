import {
  type Footprint,
  type Scene,
  SourceDeblendTask,
  SourceDetectionTask,
  SubtractBackgroundTask,
} from "@skyloom/measure";
import { type Exposure, exposureStorage, MaskPlane, maskBits } from "@skyloom/survey";
import { defineTask, field } from "@skyloom/task";
import { PATCH, PATCH_BAND } from "../connections.ts";
import { coaddPsfOf } from "./coadd-psf.ts";
import { type BandDetections, mergeDetections } from "./merge-detections.ts";

/** With fewer blank pixels than this, as in a patch that the frames barely touch, their own sky is the better. */
const MIN_SKY_PIXELS = 2000;

function hasEnoughSky({ mask }: Exposure, ignoredBits: number): boolean {
  let count = 0;
  for (let i = 0; i < mask.length && count < MIN_SKY_PIXELS; i++) if (!(mask[i] & ignoredBits)) count++;
  return count === MIN_SKY_PIXELS;
}

function clearEmptyPixels({ image, mask }: Exposure): void {
  for (let i = 0; i < image.length; i++) if (mask[i] & MaskPlane.NO_DATA) image[i] = 0;
}

/** Adds a peak, with a significance of 0, for each star that deblending found on the slope of another. */
function withHiddenStars(footprints: readonly Footprint[], scene: Scene): Footprint[] {
  return footprints.map(({ spans, peaks }, row) => {
    const hidden = scene.sources[row].members.slice(peaks.length);
    return { spans, peaks: [...peaks, ...hidden.map(({ x, y }) => ({ x, y, significance: 0 }))] };
  });
}

export const DetectCoaddSourcesTask = defineTask({
  doc: "Subtracts what sky is left in a coadd, and detects its sources.",
  dimensions: PATCH_BAND,
  config: {
    doRefitBackground: field.boolean({
      default: true,
      doc: "Fit the sky again, now that sources too faint for a single frame can be kept out of it.",
    }),
    background: SubtractBackgroundTask.makeField("Fits the sky that is left."),
    detection: SourceDetectionTask.makeField("Finds the sources."),
    deblend: SourceDeblendTask.makeField("Finds the stars that make no peak of their own.", { hiddenStarThreshold: 5 }),
  },
  inputs: { coadd: { doc: "The assembled coadd.", datasetType: "deepCoadd", storageClass: exposureStorage } },
  outputs: {
    exposure: {
      doc: "The coadd as it is measured, with its DETECTED plane.",
      datasetType: "deepCoadd_calexp",
      storageClass: exposureStorage,
    },
    detections: { doc: "Its footprints and peaks.", datasetType: "deepCoadd_det", storageClass: "Json" },
  },
  run({ coadd }, { config, subtasks, dataId }) {
    let exposure = coadd;
    let { footprints } = subtasks.detection.run(exposure);
    if (config.doRefitBackground && hasEnoughSky(exposure, maskBits(config.background.ignoredPixelMask))) {
      exposure = subtasks.background.run(exposure, { footprints });
      clearEmptyPixels(exposure);
      ({ footprints } = subtasks.detection.run(exposure));
    }
    footprints = withHiddenStars(footprints, subtasks.deblend.run(exposure, footprints));
    const { fwhmPx } = coaddPsfOf(exposure);
    const detections: BandDetections = { band: String(dataId.band), bbox: exposure.bbox, fwhmPx, footprints };
    return { exposure, detections };
  },
});

export const MergeDetectionsTask = defineTask({
  doc: "Joins the detections of every band into one list of footprints and peaks.",
  dimensions: PATCH,
  config: {
    matchFwhm: field.number({
      default: 1.25,
      above: 0,
      doc: "Peaks of different bands are one object if they are this near, in FWHM of the band with the worst seeing.",
    }),
  },
  inputs: {
    detections: {
      doc: "Each band's footprints and peaks.",
      datasetType: "deepCoadd_det",
      storageClass: "Json",
      dimensions: PATCH_BAND,
      multiple: true,
    },
  },
  outputs: {
    merged: { doc: "The footprints and peaks of all bands.", datasetType: "deepCoadd_mergeDet", storageClass: "Json" },
  },
  run({ detections }, { config, metadata }) {
    const merged = mergeDetections(detections as BandDetections[], config.matchFwhm);
    metadata.set("footprints", merged.length).set("peaks", merged.flatMap(({ peaks }) => peaks).length);
    return { merged };
  },
});
