import { Table } from "@skyloom/table";
import type { FrameVariances } from "../fit/fit-errors.ts";
import { POLYNOMIAL_SIZE, polynomialAt } from "../fit/frame-terms.ts";
import { chromaticErrorMag } from "../fit/sed-slopes.ts";
import type { Assessment, SurveyFit } from "../fit/survey-fit.ts";
import type { Frame } from "../fit/survey-layout.ts";
import { type FieldDocs, FRAME_FIELDS, VISIT_FIELDS } from "../stars/catalogs.ts";

/** The flags of fgcm. A zero point has 16, or one of the first four. */
export const ZeroPointFlag = {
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
    doc: "1 photometric, 2 unfitted band, 4 not photometric, 8 unfitted night, 16 cannot compute, 32 too few stars.",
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

/** A row for each frame, in their order. */
export function zeroPointRows(fit: SurveyFit, assessment: Assessment, variances: FrameVariances): ZeroPointRow[] {
  const { sky, terms } = fit;
  const { frameCounts } = assessment.equations;
  const countOfVisit = fit.layout.visits.map(({ frames }) =>
    frames.reduce((sum, { index }) => sum + frameCounts[index], 0),
  );

  return fit.layout.frames.map((frame) => {
    const { index, visit } = frame;
    const i10 = assessment.losses.shiftAngstrom[index];
    const error = Math.sqrt(variances.own[index] + variances.shared[index] + chromaticErrorMag(visit.band, i10) ** 2);
    const hasStars = countOfVisit[visit.index] >= fit.settings.minStars;
    const isComputed = hasStars && error < MAX_ERROR_MAG;
    const failure =
      ZeroPointFlag.cannotCompute + (frameCounts[index] < fit.settings.minStars ? ZeroPointFlag.tooFewStars : 0);
    const known = (value: number): number => (isComputed ? value : Number.NaN);

    const withoutLoss = fit.zeroPoint + 2.5 * Math.log10(visit.row.exposureTime);
    const zpt = withoutLoss - polynomialAt(assessment.losses.polynomials, index * POLYNOMIAL_SIZE, 0, 0);
    const parts = {
      zptInstrument: withoutLoss - sky.globalLoss(visit, "offset"),
      zptMirror: -sky.mirrorLoss(visit),
      zptFlat: -polynomialAt(terms.flats, frame.flat * POLYNOMIAL_SIZE, 0, 0),
      zptAperture: -sky.globalLoss(visit, "aperture"),
      zptVisitGray: known(sky.loss[visit.index] - terms.visitLoss[visit.index] - terms.gradientAt(frame)),
      zptDetectorGray: known(-terms.frameGray[index]),
    };
    return {
      visit: visit.row.visit,
      detector: frame.row.detector,
      physical_filter: visit.filter.name,
      band: visit.band.name,
      zpt: known(zpt),
      zptErr: known(error),
      flag: isComputed ? flagOf(fit, frame) : failure,
      scaleErr: assessment.references[visit.band.index].magErr,
      nStars: frameCounts[index],
      ...parts,
      zptAtmosphere: Object.values(parts).reduce((rest, part) => rest - part, zpt),
      i10,
    };
  });
}

function flagOf({ choice }: SurveyFit, { visit }: Frame): number {
  if (!choice.isNightFitted[visit.night.index]) return ZeroPointFlag.unfittedNight;
  if (!choice.isWithinCuts[visit.index]) return ZeroPointFlag.notPhotometric;
  return visit.band.isFitted ? ZeroPointFlag.photometric : ZeroPointFlag.unfittedBand;
}

export function zeroPointTable(rows: readonly ZeroPointRow[]): Table {
  return Table.fromRows(rows, ZERO_POINT_FIELDS);
}
