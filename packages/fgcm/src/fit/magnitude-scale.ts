import { groupBy } from "@skyloom/base";
import { mean, median } from "@skyloom/numeric";
import type { ClearSkyModel } from "./clear-sky-model.ts";
import type { FitSettings } from "./fit-settings.ts";
import { type FrameTerms, POLYNOMIAL_SIZE } from "./frame-terms.ts";
import { isPhotometric, type PhotometricChoice } from "./photometric-visits.ts";
import type { ReferenceOffset } from "./references.ts";
import type { Band, SurveyLayout, Visit } from "./survey-layout.ts";

/** What sets a band's zero: overlaps and the atmosphere fix only differences. */
export type ScaleSource = "references" | "singleFrame" | "throughput" | "arbitrary";

interface ScaleShift {
  readonly source: ScaleSource;
  /** What to add to the loss of each of the band's visits. */
  readonly lossMag: number;
}

const PLANCK_ERG_S = 6.62607e-27;
const AB_MAG_OF_UNIT_FLUX = -48.6;
const ONE_SQUARE_METRE_CM2 = 1e4;

/** The AB magnitude of a source that gives one count a second when I0 is 1. */
export function instrumentZeroPoint({ mirrorArea, cameraGain }: FitSettings): number {
  return AB_MAG_OF_UNIT_FLUX + 2.5 * Math.log10((mirrorArea ?? ONE_SQUARE_METRE_CM2) / (PLANCK_ERG_S * cameraGain));
}

interface ScaleEvidence {
  readonly settings: FitSettings;
  readonly sky: ClearSkyModel;
  readonly terms: FrameTerms;
  readonly choice: PhotometricChoice;
  /** By band. */
  readonly references: readonly ReferenceOffset[];
  /** The visits that have stars. */
  readonly measured: ReadonlySet<Visit>;
}

/** For each band, the best evidence of its scale, and the shift that would meet it. */
export function scaleShifts({ bands }: SurveyLayout, evidence: ScaleEvidence): ScaleShift[] {
  const tied = bands.map((band) => shiftToCatalogue(band, evidence));
  const excesses = bands.map((band) => lossBeyondThroughput(band, evidence));
  const hasArea = evidence.settings.mirrorArea !== null;
  // With no mirror area, any bands that are tied to a catalogue give one, which keeps the stars' colours sensible.
  const areaError = hasArea ? 0 : mean(tied.map((shift, band) => excesses[band] + (shift?.lossMag ?? Number.NaN))) || 0;
  return bands.map((band) => {
    const hasClearSky = band.visits.some((visit) => isPhotometric(evidence.choice, visit));
    const source = hasArea && hasClearSky && band.passband.source === "measured" ? "throughput" : "arbitrary";
    return tied[band.index] ?? { source, lossMag: areaError - excesses[band.index] };
  });
}

function shiftToCatalogue(
  band: Band,
  { references, terms, settings, measured }: ScaleEvidence,
): ScaleShift | undefined {
  const { count, mag } = references[band.index];
  const zeroPoint = instrumentZeroPoint(settings);
  if (count > 0) return { source: "references", lossMag: -mag };
  const isAllSingleFrame = band.visits.every(
    (visit) => !measured.has(visit) && !Number.isNaN(visit.row.singleFrameZpt),
  );
  if (isAllSingleFrame) return { source: "singleFrame", lossMag: 0 };
  const differences = band.visits
    .filter((visit) => measured.has(visit))
    .map(
      ({ index, row }) => zeroPoint + 2.5 * Math.log10(row.exposureTime) - terms.visitLoss[index] - row.singleFrameZpt,
    );
  const lossMag = median(differences);
  return Number.isNaN(lossMag) ? undefined : { source: "singleFrame", lossMag };
}

/** What the clearest visits lose that neither the throughput curves nor the atmosphere account for. */
function lossBeyondThroughput({ visits }: Band, { sky, terms, choice, measured }: ScaleEvidence): number {
  const excessOf = (visit: Visit): number =>
    terms.visitLoss[visit.index] -
    sky.loss[visit.index] +
    sky.globalLoss(visit, "offset") +
    sky.globalLoss(visit, "mirror");
  const withStars = visits.filter((visit) => measured.has(visit));
  const photometric = withStars.filter((visit) => isPhotometric(choice, visit));
  return mean((photometric.length > 0 ? photometric : withStars).map(excessOf)) || 0;
}

/** Moves what the flats of an epoch and filter have in common to its visits. No frame's loss changes. */
export function centreFlats(
  { visits }: SurveyLayout,
  sky: ClearSkyModel,
  terms: FrameTerms,
  frameWeights: Float64Array,
): void {
  for (const set of groupBy(visits, (visit) => visit.flatSet).values()) {
    const seen = set.flatMap((visit) => visit.frames).filter((frame) => frameWeights[frame.index] > 0);
    const constants = [...new Set(seen.map((frame) => frame.flat * POLYNOMIAL_SIZE))];
    const common = mean(constants.map((at) => terms.flats[at])) || 0;
    for (const at of constants) terms.flats[at] -= common;
    terms.shiftVisits(set, common);
    sky.shiftOffsets(set, common);
  }
}
