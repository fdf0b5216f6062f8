import { Table } from "@skyloom/table";
import type { FrameVariances } from "../fit/fit-errors.ts";
import { POLYNOMIAL_SIZE, polynomialAt } from "../fit/frame-terms.ts";
import { chromaticErrorMag } from "../fit/sed-slopes.ts";
import type { Assessment, SurveyFit } from "../fit/survey-fit.ts";
import type { Frame } from "../fit/survey-layout.ts";
import { type FieldDocs, FRAME_FIELDS, VISIT_FIELDS } from "../stars/catalogs.ts";

/** The flags of fgcm. A fitted zero point has one of the first four; with 32 alone, it is the calexp's own. */
const ZeroPointFlag = {
  photometric: 1,
  unfittedBand: 2,
  notPhotometric: 4,
  unfittedNight: 8,
  cannotCompute: 16,
  tooFewStars: 32,
} as const;

export interface ZeroPointRow {
  readonly visit: number;
  readonly detector: number;
  readonly physical_filter: string;
  readonly band: string;
  readonly zpt: number;
  readonly zptErr: number;
  readonly flag: number;
  readonly scaleErr: number;
  readonly nStars: number;
  readonly zptInstrument: number;
  readonly zptAtmosphere: number;
  readonly zptMirror: number;
  readonly zptFlat: number;
  readonly zptAperture: number;
  readonly zptVisitGray: number;
  readonly zptDetectorGray: number;
  readonly i10: number;
}

const term = (doc: string) => ({ unit: "mag", doc: `A term of zpt: ${doc}` });

const ZERO_POINT_FIELDS: FieldDocs<ZeroPointRow> = {
  visit: VISIT_FIELDS.visit,
  detector: FRAME_FIELDS.detector,
  physical_filter: VISIT_FIELDS.physical_filter,
  band: VISIT_FIELDS.band,
  zpt: { unit: "mag", doc: "m = zpt - 2.5 log10(counts), for a flat f_nu source at the detector's centre." },
  zptErr: { unit: "mag", doc: "Its error, apart from that of the band's scale." },
  flag: {
    type: "int32",
    doc:
      "1 photometric, 2 unfitted band, 4 not photometric, 8 unfitted night, 16 cannot compute, " +
      "32 too few stars (alone: zpt is the calexp's).",
  },
  scaleErr: { unit: "mag", doc: "The error of the band's tie to the references. NaN with none." },
  nStars: { type: "int32", doc: "The stars of this frame in the fit." },
  zptInstrument: term("the mirror's area, the gain, the exposure time and the band's scale."),
  zptAtmosphere: term("2.5 log10(I0) of the detector's throughput under the fitted atmosphere."),
  zptMirror: term("the mirror's decay."),
  zptFlat: term("the star flat."),
  zptAperture: term("the aperture correction."),
  zptVisitGray: term("the visit's gray, with its gradient."),
  zptDetectorGray: term("the detector's own gray."),
  i10: { unit: "Angstrom", doc: "I1 / I0. Add 1.0857 * i10 * sedSlope to a star's magnitude." },
};

/** A zero point that is less certain than this is no calibration. */
const MAX_ERROR_MAG = 0.1;

const NO_TERMS = {
  zptInstrument: Number.NaN,
  zptAtmosphere: Number.NaN,
  zptMirror: Number.NaN,
  zptFlat: Number.NaN,
  zptAperture: Number.NaN,
  zptVisitGray: Number.NaN,
  zptDetectorGray: Number.NaN,
};

/** A row for each frame, in their order. */
export function zeroPointRows(fit: SurveyFit, assessment: Assessment, variances: FrameVariances): ZeroPointRow[] {
  const { frameCounts } = assessment.equations;
  const { minStars } = fit.settings;
  const visitCounts = fit.layout.visits.map(({ frames }) =>
    frames.reduce((sum, { index }) => sum + frameCounts[index], 0),
  );

  return fit.layout.frames.map((frame) => {
    const { index, visit } = frame;
    const row = fittedRow(fit, assessment, variances, frame);
    if (visitCounts[visit.index] >= minStars && row.zptErr < MAX_ERROR_MAG) return row;

    const { singleFrameZpt, singleFrameZptErr } = frame.row;
    if (!Number.isNaN(singleFrameZpt)) {
      return { ...row, ...NO_TERMS, zpt: singleFrameZpt, zptErr: singleFrameZptErr, flag: ZeroPointFlag.tooFewStars };
    }
    const flag = ZeroPointFlag.cannotCompute + (frameCounts[index] < minStars ? ZeroPointFlag.tooFewStars : 0);
    return { ...row, ...NO_TERMS, zpt: Number.NaN, zptErr: Number.NaN, flag };
  });
}

/** Whether the zero point comes from the fit. */
export const isFitted = ({ flag }: ZeroPointRow): boolean => flag < ZeroPointFlag.cannotCompute;

function fittedRow(fit: SurveyFit, assessment: Assessment, variances: FrameVariances, frame: Frame): ZeroPointRow {
  const { sky, terms } = fit;
  const { index, visit } = frame;
  const i10 = assessment.losses.shiftAngstrom[index];
  const withoutLoss = fit.zeroPoint + 2.5 * Math.log10(visit.row.exposureTime);
  const zpt = withoutLoss - polynomialAt(assessment.losses.polynomials, index * POLYNOMIAL_SIZE, 0, 0);
  const zptInstrument = withoutLoss - sky.globalLoss(visit, "offset");
  const zptMirror = -sky.mirrorLoss(visit);
  const zptFlat = -polynomialAt(terms.flats, frame.flat * POLYNOMIAL_SIZE, 0, 0);
  const zptAperture = -sky.globalLoss(visit, "aperture");
  const zptVisitGray = sky.loss[visit.index] - terms.visitLoss[visit.index] - terms.gradientAt(frame);
  const zptDetectorGray = -terms.frameGray[index];
  return {
    visit: visit.row.visit,
    detector: frame.row.detector,
    physical_filter: visit.filter.name,
    band: visit.band.name,
    zpt,
    zptErr: Math.sqrt(variances.own[index] + variances.shared[index] + chromaticErrorMag(visit.band, i10) ** 2),
    flag: flagOf(fit, frame),
    scaleErr: assessment.references[visit.band.index].magErr,
    nStars: assessment.equations.frameCounts[index],
    zptInstrument,
    zptAtmosphere: zpt - (zptInstrument + zptMirror + zptFlat + zptAperture + zptVisitGray + zptDetectorGray),
    zptMirror,
    zptFlat,
    zptAperture,
    zptVisitGray,
    zptDetectorGray,
    i10,
  };
}

function flagOf({ choice }: SurveyFit, { visit }: Frame): number {
  if (!choice.isNightFitted[visit.night.index]) return ZeroPointFlag.unfittedNight;
  if (!choice.isWithinCuts[visit.index]) return ZeroPointFlag.notPhotometric;
  return visit.band.isFitted ? ZeroPointFlag.photometric : ZeroPointFlag.unfittedBand;
}

export function zeroPointTable(rows: readonly ZeroPointRow[]): Table {
  return Table.fromRows(rows, ZERO_POINT_FIELDS);
}
