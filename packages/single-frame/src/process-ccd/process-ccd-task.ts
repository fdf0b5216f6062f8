import {
  exposureStorage,
  PIXEL_INSTRUMENT_KEYS,
  ReferenceLoader,
  referenceCatalogInput,
  referenceLoaderFields,
} from "@skyloom/survey";
import { defineTask, field } from "@skyloom/task";
import { AstrometryTask } from "../astrometry/astrometry-task.ts";
import { ISR_INPUTS, readQuantumFrame } from "../isr/isr-inputs.ts";
import { requireWcs } from "../reference-matching.ts";
import { frameFields, measureFrame } from "./measure-frame.ts";

export class ProcessCcdTask extends defineTask({
  doc: "Takes a raw frame through ISR, background, PSF, detection, deblending, measurement and astrometry.",
  dimensions: ["visit", "detector"],
  instrumentKeys: PIXEL_INSTRUMENT_KEYS,
  config: {
    ...frameFields,
    doAstrometry: field.boolean({
      default: true,
      doc: "Fit the WCS to the reference catalogue. Otherwise the header's is kept.",
    }),
    astrometry: AstrometryTask.makeField("Fits the WCS."),
    refObjLoader: field.group({ doc: "How the reference catalogue is read.", fields: referenceLoaderFields }),
  },
  inputs: {
    ...ISR_INPUTS,
    refCat: { ...referenceCatalogInput("astrometry.maxOffsetArcsec"), when: "doAstrometry" },
  },
  outputs: {
    icExp: {
      doc: "The exposure, complete but for its PhotoCalib.",
      datasetType: "icExp",
      storageClass: exposureStorage,
    },
    icSrc: { doc: "Its sources.", datasetType: "icSrc", storageClass: "Table" },
    matches: {
      doc: "The stars that the WCS was fitted to, and their residuals.",
      datasetType: "astrometryMatches",
      storageClass: "Table",
      when: "doAstrometry",
    },
  },

  run(inputs, context) {
    const { config, subtasks } = context;
    const raw = readQuantumFrame(inputs, context);
    // What astrometry needs is checked before the work on pixels.
    if (config.doAstrometry) {
      requireWcs(raw.info);
      subtasks.astrometry.setRefObjLoader(new ReferenceLoader(inputs.refCat, config.refObjLoader));
    } else if (raw.info.wcs && raw.info.metadata?.wcsOrigin !== "header") {
      context.log.warn("astrometry is off, but the header has no full WCS: sky positions will be only rough.");
    }
    const { exposure, sources } = measureFrame(
      { ...raw, info: { ...raw.info, photoCalib: undefined } },
      inputs,
      context,
    );
    if (!config.doAstrometry) return { icExp: exposure, icSrc: sources };
    const solved = subtasks.astrometry.run(sources, exposure);
    return { icExp: solved.exposure, icSrc: solved.sourceCat, matches: solved.matches };
  },
}) {}
