import { UserError } from "@skyloom/base";
import { exposureStorage, PIXEL_INSTRUMENT_KEYS } from "@skyloom/survey";
import { defineTask, field, NoWork } from "@skyloom/task";
import { ISR_INPUTS, MASTER_DIMENSIONS } from "../isr/isr-inputs.ts";
import { IsrTask } from "../isr/isr-task.ts";
import {
  CALIBRATION_ISR,
  correctedFrames,
  exposureTimeOf,
  labelMaster,
  NOTES_INPUT,
  RAWS_INPUT,
  scaleImage,
} from "./calibration-frames.ts";
import { denoiseDark } from "./denoise-dark.ts";
import { FrameStack } from "./frame-stack.ts";
import { markHotPixels } from "./master-defects.ts";

/** Shorter darks than this fraction of the longest would add mostly noise, and cannot be mixed in with no bias. */
const MIN_TIME_FRACTION = { scalable: 0.5, withBias: 0.95 };

export class DarkTask extends defineTask({
  doc: "Combines a night's longest dark frames into a master, valid for the nearest nights.",
  dimensions: MASTER_DIMENSIONS,
  instrumentKeys: PIXEL_INSTRUMENT_KEYS,
  config: {
    isr: IsrTask.makeField("Prepares each frame.", { ...CALIBRATION_ISR, doDark: false }),
    doDenoise: field.boolean({ default: true, doc: "Keep only the structure that stands out from the read noise." }),
    hotSigma: field.number({ default: 50, above: 0, doc: "A pixel this many sigma above the rest is a defect." }),
  },
  inputs: {
    raws: { ...RAWS_INPUT, where: "exposure.observation_type = 'dark'" },
    rawNotes: NOTES_INPUT,
    bias: ISR_INPUTS.bias,
  },
  outputs: {
    dark: {
      doc: "The master dark, in counts for each second; or in counts, with the bias, if there is no master bias.",
      datasetType: "dark",
      storageClass: exposureStorage,
      certify: true,
    },
  },

  async run(inputs, context) {
    const { config, log, subtasks } = context;
    const includesBias = inputs.bias === undefined;
    const longest = Math.max(...inputs.raws.map(exposureTimeOf));
    const shortest = longest * (includesBias ? MIN_TIME_FRACTION.withBias : MIN_TIME_FRACTION.scalable);
    const raws = inputs.raws.filter((raw) => exposureTimeOf(raw) >= shortest);
    if (raws.length < inputs.raws.length) log.info(`${inputs.raws.length - raws.length} shorter darks are not used.`);

    const stack = new FrameStack(log);
    let darkTimeSec = Number.NaN;
    for await (const frame of correctedFrames({ ...inputs, raws }, subtasks.isr, context)) {
      darkTimeSec = frame.visitInfo.darkTimeSec ?? 0;
      if (!includesBias && !(darkTimeSec > 0)) {
        throw new UserError(`the dark ${frame.visitInfo.id} has no exposure time.`, {
          hint: "Name its keyword as keywords.exposureTime in the instrument file, and ingest again.",
        });
      }
      if (!includesBias) scaleImage(frame, 1 / darkTimeSec);
      stack.add(frame);
    }
    const combined = stack.finish();
    if (!combined) throw new NoWork("there are no dark frames.");
    const { master, count } = combined;
    markHotPixels(master, config.hotSigma);
    if (inputs.bias && config.doDenoise) {
      const readVariance = count === 1 ? Number(inputs.bias.metadata.readVariance ?? 0) : 0;
      denoiseDark(master, master.variance[0] + (inputs.bias.variance[0] + readVariance) / darkTimeSec ** 2);
    }
    return { dark: labelMaster(combined, { includesBias }, context) };
  },
}) {}
