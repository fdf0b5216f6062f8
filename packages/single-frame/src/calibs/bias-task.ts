import { exposureStorage, measurePixelNoise, PIXEL_INSTRUMENT_KEYS } from "@skyloom/survey";
import { defineTask, field, NoWork } from "@skyloom/task";
import { MASTER_DIMENSIONS } from "../isr/isr-inputs.ts";
import { IsrTask } from "../isr/isr-task.ts";
import {
  CALIBRATION_ISR,
  correctedFrames,
  exposureTimeOf,
  labelMaster,
  NOTES_INPUT,
  RAWS_INPUT,
} from "./calibration-frames.ts";
import { FrameStack } from "./frame-stack.ts";
import { markHotPixels } from "./master-defects.ts";

/** Frames this much longer than the shortest are dark flats, and true biases are better. */
const MAX_EXTRA_TIME_SEC = 1;

export class BiasTask extends defineTask({
  doc: "Combines a night's bias frames into a master, valid for the nearest nights.",
  dimensions: MASTER_DIMENSIONS,
  instrumentKeys: PIXEL_INSTRUMENT_KEYS,
  config: {
    isr: IsrTask.makeField("Prepares each frame.", { ...CALIBRATION_ISR, doBias: false, doDark: false }),
    hotSigma: field.number({ default: 50, above: 0, doc: "A pixel this many sigma above the rest is a defect." }),
  },
  inputs: { raws: { ...RAWS_INPUT, where: "exposure.observation_type = 'bias'" }, rawNotes: NOTES_INPUT },
  outputs: {
    bias: { doc: "The master bias, in counts.", datasetType: "bias", storageClass: exposureStorage, certify: true },
  },

  async run(inputs, context) {
    const shortest = Math.min(...inputs.raws.map(exposureTimeOf));
    const raws = inputs.raws.filter((raw) => exposureTimeOf(raw) <= shortest + MAX_EXTRA_TIME_SEC);
    const stack = new FrameStack(context.log);
    for await (const frame of correctedFrames({ ...inputs, raws }, context.subtasks.isr, context)) stack.add(frame);
    const combined = stack.finish();
    if (!combined) throw new NoWork("there are no bias frames.");
    const { master, frameVariance } = combined;
    const readVariance = frameVariance || measurePixelNoise(master, master).variance || undefined;
    if (combined.count === 1) master.variance.fill(readVariance ?? 0);
    markHotPixels(master, context.config.hotSigma);
    return { bias: labelMaster(combined, { readVariance }, context) };
  },
}) {}
