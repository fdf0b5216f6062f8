import { groupBy } from "@skyloom/base";
import type { ClearSkyModel } from "./clear-sky-model.ts";
import type { MeasuredTerms } from "./measured-terms.ts";
import { excessScatter } from "./scatter.ts";
import type { Band, SurveyLayout, Visit } from "./survey-layout.ts";

export interface CutSettings {
  readonly expGrayPhotometricCut: Readonly<Record<string, number>>;
  readonly expGrayHighCut: Readonly<Record<string, number>>;
  readonly minExpPerNight: number;
}

/** In magnitudes. A gray is negative when light is lost. */
export interface BandCuts {
  /** The scatter of photometric visits about the clear-sky model, beyond their errors. */
  readonly scatter: number;
  readonly low: number;
  readonly high: number;
}

export interface PhotometricChoice {
  readonly cuts: readonly BandCuts[];
  /** By visit: whether it lies within the cuts. It is photometric if its night is fitted too. */
  readonly isWithinCuts: readonly boolean[];
  readonly isNightFitted: readonly boolean[];
}

/** Cuts that close in on the clear visits from below, which cloud cannot mimic. */
export const CLOSING_CUTS_MAG: readonly number[] = [0.25, 0.12, 0.06, 0.03, 0.015, 0];
const HIGH_OVER_LOW_WHILE_CLOSING = 3;
const LOW_CUT_SIGMA = 3.5;
const HIGH_CUT_SIGMA = 4;
const MIN_CUT_MAG = 0.005;
const MAX_CUT_MAG = 0.05;
const GUESSED_SCATTER_MAG = 0.01;
/** About this many of a night's parameters are fitted to each band's visits. */
const FREEDOM_LOST_EACH_NIGHT = 1.5;
const MIN_VISITS_OF_A_SHORT_NIGHT = 3;
const CLOUD_SIGMA_MAG = 1;

export function initialChoice({ bands, visits, nights }: SurveyLayout): PhotometricChoice {
  return {
    cuts: bands.map(() => ({ scatter: GUESSED_SCATTER_MAG, low: -MAX_CUT_MAG, high: MAX_CUT_MAG })),
    isWithinCuts: visits.map(() => true),
    isNightFitted: nights.map(() => true),
  };
}

export function isPhotometric(choice: PhotometricChoice, visit: Visit): boolean {
  return choice.isWithinCuts[visit.index] && choice.isNightFitted[visit.night.index];
}

/** How tightly each visit is held to the clear-sky model. A cloudy one is as good as free. */
export function grayPrecisions({ visits }: SurveyLayout, choice: PhotometricChoice): Float64Array {
  const sigmaOf = (visit: Visit): number =>
    isPhotometric(choice, visit) ? choice.cuts[visit.band.index].scatter : CLOUD_SIGMA_MAG;
  return Float64Array.from(visits, (visit) => sigmaOf(visit) ** -2);
}

/** Chooses the photometric visits and fits the clear-sky model to them, by turns. */
export class PhotometricChooser {
  readonly #layout: SurveyLayout;
  readonly #sky: ClearSkyModel;
  readonly #settings: CutSettings;
  readonly #losses: Float64Array;
  readonly #variances: Float64Array;

  constructor(layout: SurveyLayout, sky: ClearSkyModel, measured: MeasuredTerms, settings: CutSettings) {
    this.#layout = layout;
    this.#sky = sky;
    this.#settings = settings;
    this.#losses = measured.values.visitLoss;
    this.#variances = measured.variances.visitLoss;
  }

  /** Takes one turn for each of `widestCuts`, in which the low cut is at least that wide. */
  refine(start: PhotometricChoice, widestCuts: readonly number[]): PhotometricChoice {
    const { bands, visits } = this.#layout;
    let { cuts } = start;
    for (const width of widestCuts) {
      const isInside = visits.map((visit) => this.#isInside(visit, cuts[visit.band.index], width));
      const weights = Float64Array.from(visits, ({ index, band }) => {
        const sigma = isInside[index] ? Math.max(cuts[band.index].scatter, width / LOW_CUT_SIGMA) : CLOUD_SIGMA_MAG;
        return 1 / (sigma ** 2 + this.#variances[index]);
      });
      this.#sky.stepToward(this.#losses, weights);
      cuts = bands.map((band) => this.#cutsOf(band, isInside));
    }
    const isWithinCuts = visits.map((visit) => this.#isInside(visit, cuts[visit.band.index], 0));
    return { cuts, isWithinCuts, isNightFitted: this.#fittedNights(isWithinCuts) };
  }

  #grayOf({ index }: Visit): number {
    return this.#sky.loss[index] - this.#losses[index];
  }

  #isInside(visit: Visit, { low, high }: BandCuts, width: number): boolean {
    const gray = this.#grayOf(visit);
    const isMeasured = this.#variances[visit.index] < MAX_CUT_MAG ** 2;
    return isMeasured && gray >= Math.min(low, -width) && gray <= Math.max(high, HIGH_OVER_LOW_WHILE_CLOSING * width);
  }

  #cutsOf(band: Band, isInside: readonly boolean[]): BandCuts {
    const inside = band.visits.filter((visit) => isInside[visit.index]);
    const nightCount = new Set(inside.map((visit) => visit.night)).size;
    const freedom = Math.max(0, inside.length - FREEDOM_LOST_EACH_NIGHT * nightCount);
    const unshrink = Math.sqrt((inside.length + 1) / (freedom + 1));
    const grays = inside.map((visit) => ({
      value: unshrink * this.#grayOf(visit),
      variance: this.#variances[visit.index],
    }));
    const scatter = excessScatter(grays, GUESSED_SCATTER_MAG, freedom);
    const withErrors = grays.map(({ value }) => ({ value, variance: 0 }));
    const spread = excessScatter(withErrors, GUESSED_SCATTER_MAG, freedom);
    const cutAt = (nSigma: number): number => Math.max(MIN_CUT_MAG, Math.min(MAX_CUT_MAG, nSigma * spread));
    return {
      scatter,
      low: this.#settings.expGrayPhotometricCut[band.name] ?? -cutAt(LOW_CUT_SIGMA),
      high: this.#settings.expGrayHighCut[band.name] ?? cutAt(HIGH_CUT_SIGMA),
    };
  }

  /** A night's parameters can pass through a few cloudy visits by chance, so a few prove nothing unless they are most. */
  #fittedNights(isWithinCuts: readonly boolean[]): boolean[] {
    const inFittedBands = this.#layout.visits.filter((visit) => visit.band.isFitted);
    const visitsOf = groupBy(inFittedBands, (visit) => visit.night);
    return this.#layout.nights.map((night) => {
      const visits = visitsOf.get(night) ?? [];
      const count = visits.filter((visit) => isWithinCuts[visit.index]).length;
      return (
        count >= this.#settings.minExpPerNight || (count >= MIN_VISITS_OF_A_SHORT_NIGHT && 2 * count > visits.length)
      );
    });
  }
}
