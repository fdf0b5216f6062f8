import { groupBy } from "@skyloom/base";
import { clamp } from "@skyloom/numeric";
import type { ClearSkyModel } from "./clear-sky-model.ts";
import { type Island, unprovenVisits } from "./islands.ts";
import type { MeasuredTerms } from "./measured-terms.ts";
import { excessScatter } from "./scatter.ts";
import type { Band, SurveyLayout, Visit } from "./survey-layout.ts";

export interface CutSettings {
  readonly expGrayPhotometricCut: Readonly<Record<string, number>>;
  readonly expGrayHighCut: Readonly<Record<string, number>>;
  readonly minExpPerNight: number;
}

/** In magnitudes. A gray is negative when light is lost. */
interface BandCuts {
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

/** Widths that close in on the clear visits. At zero, the band's own cuts take over. */
export const CLOSING_CUTS_MAG: readonly number[] = [0.1, 0.05, 0.03, 0.02, 0.012, 0.008, 0, 0];
const WIDTH_IN_SIGMA = 3;
const LOW_CUT_SIGMA = 3.5;
const HIGH_CUT_SIGMA = 4;
const MIN_CUT_MAG = 0.005;
const MAX_CUT_MAG = 0.05;
const GUESSED_SCATTER_MAG = 0.005;
/** About this many of a night's parameters are fitted to each band's visits. */
const FREEDOM_LOST_EACH_NIGHT = 1.5;
const MIN_VISITS_OF_A_SHORT_NIGHT = 3;
const CLOUD_SIGMA_MAG = 1;
const NEIGHBOURS_EACH_SIDE = 2;
const MAX_NEIGHBOUR_HOURS = 1;
const MIN_CLARITY_AROUND = 0.5;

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
  readonly #neighbours: readonly Visit[][];

  constructor(layout: SurveyLayout, sky: ClearSkyModel, measured: MeasuredTerms, settings: CutSettings) {
    this.#layout = layout;
    this.#sky = sky;
    this.#settings = settings;
    this.#losses = measured.values.visitLoss;
    this.#variances = measured.variances.visitLoss;
    this.#neighbours = neighboursInTime(layout.visits, this.#variances);
  }

  /** Takes one turn for each of `widths`, in which a visit that has lost less light than that may still be clear. */
  refine(start: PhotometricChoice, widths: readonly number[], islands: readonly Island[]): PhotometricChoice {
    const { bands, visits } = this.#layout;
    let { cuts } = start;
    for (const width of widths) {
      this.#sky.stepToward(this.#losses, this.#weights(cuts, width));
      const isInside = visits.map((visit) => this.#isInside(visit, cuts[visit.band.index], width));
      cuts = bands.map((band) => this.#cutsOf(band, isInside));
    }
    const clarity = visits.map((visit) => Number(this.#grayOf(visit) >= cuts[visit.band.index].low));
    const isWithinCuts = visits.map(
      (visit) =>
        this.#isInside(visit, cuts[visit.band.index], 0) && this.#clarityAround(visit, clarity) >= MIN_CLARITY_AROUND,
    );
    for (const visit of unprovenVisits(islands, isWithinCuts)) isWithinCuts[visit.index] = false;
    return { cuts, isWithinCuts, isNightFitted: this.#fittedNights(isWithinCuts) };
  }

  /**
   * Cloud only dims. So a faint visit soon counts for nothing (Geman and McClure's weight), while a bright one
   * keeps a steady pull (Huber's), and the model rises to the upper edge of the visits.
   */
  #weights(cuts: readonly BandCuts[], width: number): Float64Array {
    const { visits } = this.#layout;
    const clarity = visits.map((visit) => {
      const dimming = Math.min(0, this.#grayOf(visit)) / Math.max(width, -cuts[visit.band.index].low, MIN_CUT_MAG);
      return (1 + dimming * dimming) ** -2;
    });
    return Float64Array.from(visits, (visit) => {
      const { scatter, high } = cuts[visit.band.index];
      const brightening = Math.max(1, this.#grayOf(visit) / Math.max(width, high, MIN_CUT_MAG));
      const trust = Math.min(1, this.#clarityAround(visit, clarity) / MIN_CLARITY_AROUND) ** 2;
      const variance = Math.max(scatter, width / WIDTH_IN_SIGMA) ** 2 + this.#variances[visit.index];
      return (trust * clarity[visit.index]) / (brightening * variance);
    });
  }

  /** The mean over the visits just before and after. A gap in the clouds is seldom clear, though it can look so. */
  #clarityAround(visit: Visit, clarity: readonly number[]): number {
    const neighbours = this.#neighbours[visit.index];
    if (neighbours.length < NEIGHBOURS_EACH_SIDE) return 1;
    return neighbours.reduce((sum, { index }) => sum + clarity[index], 0) / neighbours.length;
  }

  #grayOf({ index }: Visit): number {
    return this.#sky.loss[index] - this.#losses[index];
  }

  #isInside(visit: Visit, { low, high }: BandCuts, width: number): boolean {
    const gray = this.#grayOf(visit);
    const isMeasured = this.#variances[visit.index] < MAX_CUT_MAG ** 2;
    return isMeasured && gray >= Math.min(low, -width) && gray <= Math.max(high, width);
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
    const cutAt = (nSigma: number): number => clamp(nSigma * spread, MIN_CUT_MAG, MAX_CUT_MAG);
    return {
      scatter,
      low: this.#settings.expGrayPhotometricCut[band.name] ?? -cutAt(LOW_CUT_SIGMA),
      high: this.#settings.expGrayHighCut[band.name] ?? cutAt(HIGH_CUT_SIGMA),
    };
  }

  /** A night's model can pass through a few cloudy visits by chance, so a few count only if they are most. */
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

/** For each visit, the measured ones that were taken just before and after it. */
function neighboursInTime(visits: readonly Visit[], variances: Float64Array): Visit[][] {
  const measured = visits
    .filter(({ index }) => Number.isFinite(variances[index]))
    .sort((a, b) => a.row.mjd - b.row.mjd);
  const neighbours = visits.map((): Visit[] => []);
  for (const [rank, visit] of measured.entries()) {
    neighbours[visit.index] = measured
      .slice(Math.max(0, rank - NEIGHBOURS_EACH_SIDE), rank + NEIGHBOURS_EACH_SIDE + 1)
      .filter((other) => other !== visit && 24 * Math.abs(other.row.mjd - visit.row.mjd) < MAX_NEIGHBOUR_HOURS);
  }
  return neighbours;
}
