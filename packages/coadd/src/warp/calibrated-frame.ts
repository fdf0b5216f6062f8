import type { Logger } from "@skyloom/base";
import { type Exposure, exposureStorage, type PhotoCalib, photoCalibStorage } from "@skyloom/survey";
import { type DeferredInput, field, NoWork, type ValueField } from "@skyloom/task";
import { FRAME } from "../connections.ts";

// What the tasks that read single frames share: the frame, and the choice of its calibration.

export function frameFields(): { useExternalPhotoCalib: ValueField<boolean>; pointingErrorArcsec: ValueField<number> } {
  return {
    useExternalPhotoCalib: field.boolean({
      default: false,
      doc: "Scale each frame by the externalPhotoCalib input, in place of its own. A frame with none is left out.",
    }),
    pointingErrorArcsec: field.number({
      default: 900,
      min: 0,
      unit: "arcsec",
      affectsResult: false,
      doc: "How far a frame may be from where its header put it. Lower it to plan fewer quanta that find no overlap.",
    }),
  };
}

export const frameInputs = {
  calexp: {
    doc: "The calibrated frame.",
    datasetType: "calexp",
    storageClass: exposureStorage,
    dimensions: FRAME,
    deferred: true,
    paddingArcsec: "pointingErrorArcsec",
  },
  externalPhotoCalib: {
    doc: "The frame's calibration from a fit to the whole survey.",
    datasetType: "fgcmPhotoCalib",
    storageClass: photoCalibStorage,
    dimensions: FRAME,
    optional: true,
    when: "useExternalPhotoCalib",
    paddingArcsec: "pointingErrorArcsec",
  },
} as const;

/** The frame with the calibration that was chosen. Two calibrations are never mixed in one product. */
export async function readCalibratedFrame(
  { calexp, externalPhotoCalib }: { calexp: DeferredInput<Exposure>; externalPhotoCalib?: PhotoCalib },
  { config, log }: { config: { useExternalPhotoCalib: boolean }; log: Logger },
): Promise<Exposure> {
  if (!config.useExternalPhotoCalib) return calexp.get();
  if (externalPhotoCalib) return (await calexp.get()).with({ photoCalib: externalPhotoCalib });
  const reason = "the survey's calibration has no zero point for this frame, so it is left out.";
  log.warn(reason);
  throw new NoWork(reason);
}
