import { photoCalibStorage } from "@skyloom/survey";
import { defineTask, field } from "@skyloom/task";
import { frameVariances } from "../fit/fit-errors.ts";
import { type FitParameters, tooFewStarsError } from "../fit/survey-fit.ts";
import { caveatsOf } from "../products/caveats.ts";
import { photoCalibs } from "../products/photo-calibs.ts";
import { atmosphereTable, passbandTable } from "../products/spectra.ts";
import { standardStars } from "../products/standard-stars.ts";
import { isFitted, zeroPointRows, zeroPointTable } from "../products/zero-points.ts";
import { FRAME, fitInputs, INSTRUMENT, stateConnections, tableConnection } from "./connections.ts";
import { openFit } from "./open-fit.ts";

export class FgcmOutputProductsTask extends defineTask({
  doc: "Writes the last cycle's zero points, calibrations, atmospheres and standard stars, with their errors.",
  dimensions: INSTRUMENT,
  config: {
    doPhotoCalibOutput: field.boolean({
      default: true,
      doc: "Write fgcmPhotoCalib, which is a file for each visit and detector. Coadds need it.",
    }),
  },
  inputs: { ...fitInputs(), ...stateConnections() },
  outputs: {
    zeroPoints: tableConnection("fgcmZeropoints", "The zero point of each visit and detector, with its terms."),
    standardStars: tableConnection("fgcmStandardStars", "The calibrated stars."),
    atmospheres: tableConnection("fgcmAtmospheres", "Each visit's atmosphere."),
    passbands: tableConnection("fgcmStandardPassbands", "The passbands that the magnitudes are in."),
    photoCalibs: {
      datasetType: "fgcmPhotoCalib",
      storageClass: photoCalibStorage,
      dimensions: FRAME,
      multiple: true,
      when: "doPhotoCalibOutput",
      doc: "The calibration over each frame that has a zero point.",
    },
  },
  async run(inputs, { config, log, metadata }) {
    const parameters = inputs.parameters as FitParameters;
    const fit = await openFit(inputs, parameters.settings, { parameters, stars: inputs.stars });
    const assessment = fit.assess();
    const variances = frameVariances(fit, assessment);
    const zeroPoints = zeroPointRows(fit, assessment, variances);
    const calibrated = zeroPoints.filter(isFitted).length;
    if (calibrated === 0) throw tooFewStarsError(fit.settings);
    for (const caveat of caveatsOf(fit, assessment, zeroPoints)) log.warn(caveat);
    metadata.set("nZeroPoints", calibrated);

    const frames = fit.layout.frames.map(({ row }) => row);
    return {
      zeroPoints: zeroPointTable(zeroPoints),
      standardStars: standardStars(fit, inputs.starIds, variances, zeroPoints),
      atmospheres: atmosphereTable(fit),
      passbands: passbandTable(fit),
      photoCalibs: config.doPhotoCalibOutput
        ? photoCalibs(frames, zeroPoints, assessment.losses.polynomials)
        : undefined,
    };
  },
}) {}
