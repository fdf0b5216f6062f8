import { UserError } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import {
  type Box,
  boxContains,
  centralPart,
  type Exposure,
  exposureStorage,
  MaskPlane,
  measurePixelNoise,
  PIXEL_INSTRUMENT_KEYS,
  parseSection,
} from "@skyloom/survey";
import { defineTask, field } from "@skyloom/task";
import { FLAT_DIMENSIONS, ISR_INPUTS } from "../isr/isr-inputs.ts";
import { IsrTask } from "../isr/isr-task.ts";
import {
  CALIBRATION_ISR,
  correctedFrames,
  labelMaster,
  NOTES_INPUT,
  RAWS_INPUT,
  scaleImage,
} from "./calibration-frames.ts";
import { FrameStack } from "./frame-stack.ts";
import { markFlatDefects } from "./master-defects.ts";

const MAX_SATURATED_FRACTION = 0.05;
const MIN_SIGNAL_TO_NOISE = 10;

function normalizationBox(section: string | null, frame: Exposure): Box {
  const box = section === null ? centralPart(frame.bbox) : parseSection(section);
  if (box && boxContains(frame, box)) return box;
  throw new UserError(
    `normalizationSection "${section}" is not a section of the ${frame.width} x ${frame.height} frame.`,
    {
      hint: 'Write it like "[301:700,301:700]".',
    },
  );
}

/** Why a frame cannot serve as a flat, if it cannot. */
function faultOf(frame: Exposure, middle: Exposure): string | undefined {
  const saturated = middle.mask.reduce((count, bits) => count + (bits & MaskPlane.SAT ? 1 : 0), 0);
  if (saturated > MAX_SATURATED_FRACTION * middle.mask.length) return "it is saturated";
  const { level, variance } = measurePixelNoise(frame, middle.bbox);
  return level > MIN_SIGNAL_TO_NOISE * Math.sqrt(variance)
    ? undefined
    : `it has only ${level.toPrecision(3)} counts of light`;
}

export class FlatTask extends defineTask({
  doc: "Combines a night's flats in one filter into a master, valid for the nearest nights, and finds its defects.",
  dimensions: FLAT_DIMENSIONS,
  instrumentKeys: PIXEL_INSTRUMENT_KEYS,
  config: {
    isr: IsrTask.makeField("Prepares each frame.", CALIBRATION_ISR),
    normalizationSection: field.string({
      default: null,
      doc: 'Where the median response is made 1, such as "[301:700,301:700]". By default, the middle half of each axis.',
    }),
    minResponse: field.number({
      default: 0.25,
      above: 0,
      max: 1,
      doc: "A pixel with less response than this, or more than its inverse, is a defect.",
    }),
    pixelTolerance: field.number({
      default: 0.3,
      above: 0,
      doc: "A pixel that differs from its neighbours by this fraction is a defect.",
    }),
    columnTolerance: field.number({
      default: 0.04,
      above: 0,
      doc: "A column that differs from its neighbours by this fraction is a defect.",
    }),
  },
  inputs: {
    raws: { ...RAWS_INPUT, where: "exposure.observation_type = 'flat'" },
    rawNotes: NOTES_INPUT,
    bias: ISR_INPUTS.bias,
    dark: ISR_INPUTS.dark,
  },
  outputs: {
    flat: { doc: "The master flat, near 1.", datasetType: "flat", storageClass: exposureStorage, certify: true },
  },

  async run(inputs, context) {
    const { config, log, subtasks } = context;
    const stack = new FrameStack(log);
    const faults: string[] = [];
    for await (const frame of correctedFrames(inputs, subtasks.isr, context)) {
      const middle = frame.cutout(normalizationBox(config.normalizationSection, frame));
      const fault = faultOf(frame, middle);
      if (fault) {
        faults.push(`exposure ${frame.visitInfo.id}: ${fault}`);
        continue;
      }
      scaleImage(frame, 1 / median(middle.image));
      stack.add(frame);
    }
    const combined = stack.finish();
    if (!combined)
      throw new UserError(`none of the flats can be used (${faults.join("; ")}).`, {
        hint: "Leave this night's flats out with --where, and the nearest night's will serve.",
      });
    for (const fault of faults) log.warn(`left out ${fault}.`);
    markFlatDefects(combined.master, config);
    return { flat: labelMaster(combined, { relativeVariance: combined.master.variance[0] }, context) };
  },
}) {}
