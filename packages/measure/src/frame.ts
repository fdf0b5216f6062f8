import type { Exposure } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import type { SubtaskField } from "@skyloom/task";
import { SubtractBackgroundTask } from "./background/background-task.ts";
import { MeasurementTask } from "./catalogue/measurement-task.ts";
import { SourceDeblendTask } from "./deblend/deblend-task.ts";
import { SourceDetectionTask } from "./detection/detection-task.ts";
import { MeasurePsfTask, type PsfStar } from "./psf/psf-task.ts";

/** The tasks that take a frame from its pixels to a catalogue. */
interface FrameSubtasks {
  readonly background: Pick<SubtractBackgroundTask, "run">;
  readonly detection: Pick<SourceDetectionTask, "run">;
  readonly psf: Pick<MeasurePsfTask, "run">;
  readonly deblend: Pick<SourceDeblendTask, "run">;
  readonly measurement: Pick<MeasurementTask, "run">;
}

/** The config fields that make those tasks the subtasks of another. */
export function frameMeasurementFields(): {
  background: SubtaskField<typeof SubtractBackgroundTask>;
  detection: SubtaskField<typeof SourceDetectionTask>;
  psf: SubtaskField<typeof MeasurePsfTask>;
  deblend: SubtaskField<typeof SourceDeblendTask>;
  measurement: SubtaskField<typeof MeasurementTask>;
} {
  return {
    background: SubtractBackgroundTask.makeField("Subtracts the sky."),
    detection: SourceDetectionTask.makeField("Finds the sources."),
    psf: MeasurePsfTask.makeField("Fits the PSF."),
    deblend: SourceDeblendTask.makeField("Splits blends.", { hiddenStarThreshold: 5 }),
    measurement: MeasurementTask.makeField("Measures the sources."),
  };
}

/** Subtracts the sky, in place, and fits the PSF. A first detection keeps the sources out of the final sky. */
export function characterizeFrame(
  tasks: Pick<FrameSubtasks, "background" | "detection" | "psf">,
  frame: Exposure,
): { exposure: Exposure; psfStars: readonly PsfStar[] } {
  const rough = tasks.background.run(frame);
  const { footprints } = tasks.detection.run(rough);
  const exposure = tasks.background.run(rough, { footprints });
  const { psf, stars } = tasks.psf.run(exposure, footprints);
  return { exposure: exposure.with({ psf, apCorr: undefined }), psfStars: stars };
}

/** Detects, deblends and measures the sources of a frame that has its PSF, and gives it its aperture corrections. */
export function catalogueFrame(
  tasks: Pick<FrameSubtasks, "detection" | "deblend" | "measurement">,
  exposure: Exposure,
  { psfStars, idBase }: { psfStars?: readonly PsfStar[]; idBase?: bigint } = {},
): { exposure: Exposure; sources: Table } {
  const { footprints } = tasks.detection.run(exposure);
  const scene = tasks.deblend.run(exposure, footprints, { idBase });
  const { sources, apCorr } = tasks.measurement.run(scene, { psfStars });
  return { exposure: exposure.with({ apCorr: { ...exposure.apCorr, ...apCorr } }), sources };
}
