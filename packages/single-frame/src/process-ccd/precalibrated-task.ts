import { UserError } from "@skyloom/base";
import { exposureStorage, PIXEL_INSTRUMENT_KEYS } from "@skyloom/survey";
import { defineTask } from "@skyloom/task";
import { ISR_INPUTS, readQuantumFrame } from "../isr/isr-inputs.ts";
import { HeaderPsfTask } from "./header-psf-task.ts";
import { frameFields, measureFrame } from "./measure-frame.ts";

export class PrecalibratedTask extends defineTask({
  doc: "Makes a calexp from a frame whose WCS and zero point are already known, with no reference catalogue.",
  dimensions: ["visit", "detector"],
  instrumentKeys: PIXEL_INSTRUMENT_KEYS,
  config: { ...frameFields, psf: HeaderPsfTask.makeField("Finds the PSF.") },
  inputs: ISR_INPUTS,
  outputs: {
    calexp: {
      doc: "The exposure, with the given WCS and zero point.",
      datasetType: "calexp",
      storageClass: exposureStorage,
    },
    src: { doc: "Its sources.", datasetType: "src", storageClass: "Table" },
  },

  run(inputs, context) {
    const raw = readQuantumFrame(inputs, context);
    if (raw.info.metadata?.wcsOrigin !== "header") {
      throw new UserError("the frame's header has no WCS.", {
        hint: "Fit one to a reference catalogue with process-ccd.",
      });
    }
    if (!raw.info.photoCalib) {
      throw new UserError("the frame has no zero point.", {
        hint: "Name its keyword as keywords.zeroPoint in the instrument file, or ingest again with --log and a zeroPoint column.",
      });
    }
    context.log.info(`taking the given zero point, ${raw.info.photoCalib.zeroPoint.toFixed(4)} mag for one count.`);
    const { exposure, sources } = measureFrame(raw, inputs, context);
    return { calexp: exposure, src: sources };
  },
}) {}
