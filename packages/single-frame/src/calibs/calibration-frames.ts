import type { Exposure, RawFile } from "@skyloom/survey";
import type { DeferredInput, RunContext } from "@skyloom/task";
import { ISR_INPUTS, type QuantumFacts, readQuantumFrame } from "../isr/isr-inputs.ts";
import type { IsrTask } from "../isr/isr-task.ts";
import type { MasterFrames, MasterMetadata } from "../isr/master-frames.ts";
import type { CombinedFrames } from "./frame-stack.ts";
import { countBadPixels } from "./master-defects.ts";

/** ISR for calibration frames stops after the masters, and leaves the pixels as they are. */
export const CALIBRATION_ISR = {
  doFlat: false,
  doDefects: false,
  doVariance: false,
  doInterpolate: false,
  doCosmicRays: false,
} as const;

/** A night's raw frames, to be narrowed to one type by `where`, and their notes. */
export const RAWS_INPUT = { ...ISR_INPUTS.raw, doc: "The night's frames.", multiple: true, deferred: true } as const;
export const NOTES_INPUT = { ...ISR_INPUTS.rawNotes, multiple: true, deferred: true } as const;

interface CalibrationInputs extends MasterFrames {
  readonly raws: readonly DeferredInput<RawFile>[];
  readonly rawNotes: readonly DeferredInput<unknown>[];
}

export function exposureTimeOf({ records }: DeferredInput<RawFile>): number {
  return Number(records.exposure?.exposure_time ?? 0);
}

/** The frames after ISR, one at a time. */
export async function* correctedFrames(
  inputs: CalibrationInputs,
  isr: IsrTask,
  { instrument }: Pick<QuantumFacts, "instrument">,
): AsyncIterable<Exposure> {
  for (const raw of inputs.raws) {
    const notes = inputs.rawNotes.find(({ dataId }) => dataId.exposure === raw.dataId.exposure);
    const files = { raw: await raw.get(), rawNotes: await notes?.get() };
    yield isr.run(readQuantumFrame(files, { dataId: raw.dataId, records: raw.records, instrument }), inputs);
  }
}

/** A master with the facts that ISR needs of it, which also go in the log. */
export function labelMaster(
  { master, count }: CombinedFrames,
  facts: Partial<MasterMetadata>,
  { log, metadata }: Pick<RunContext, "log" | "metadata">,
): Exposure {
  const badPixels = countBadPixels(master);
  log.info(`combined ${count} frames; ${badPixels} pixels are bad.`);
  metadata.set("frames", count).set("badPixels", badPixels);
  return master.with({
    metadata: { frames: count, isOverscanSubtracted: master.metadata.isOverscanSubtracted, ...facts },
  });
}

export function scaleImage({ image }: Exposure, factor: number): void {
  for (let i = 0; i < image.length; i++) image[i] *= factor;
}
