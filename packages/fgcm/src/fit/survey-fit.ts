import { groupBy, UserError } from "@skyloom/base";
import type { Table } from "@skyloom/table";
import type { LookUpTable } from "../lut/look-up-table.ts";
import type { StarCatalogs } from "../stars/catalogs.ts";
import { cloudFromBrightObservations } from "./bright-observations.ts";
import { ClearSkyModel } from "./clear-sky-model.ts";
import type { FitSettings } from "./fit-settings.ts";
import { type FrameLosses, frameLosses } from "./frame-losses.ts";
import { FrameTerms, POLYNOMIAL_SIZE } from "./frame-terms.ts";
import { findIslands, type Island } from "./islands.ts";
import { gatherLightCurves, type LightCurves } from "./light-curves.ts";
import { centreFlats, instrumentZeroPoint, type ScaleSource, scaleShifts } from "./magnitude-scale.ts";
import { MeanStars } from "./mean-stars.ts";
import { type MeasuredTerms, measureTerms } from "./measured-terms.ts";
import { initialNoise, measureNoise, type NoiseModel, noiseOnFrames } from "./noise-model.ts";
import { NormalEquations } from "./normal-equations.ts";
import { initialChoice, type PhotometricChoice, PhotometricChooser } from "./photometric-visits.ts";
import { priorPrecisions } from "./priors.ts";
import { compareWithReferences, meanReferenceOffset, type ReferenceOffset } from "./references.ts";
import { sedSlopes } from "./sed-slopes.ts";
import { type ReferencePulls, StarEquations } from "./star-equations.ts";
import { findStrayFrames } from "./stray-frames.ts";
import { type Band, layOutSurvey, type SurveyLayout } from "./survey-layout.ts";

/** The dataset `fgcmFitParameters`: all that one cycle hands to the next. */
export interface FitParameters {
  readonly settings: FitSettings;
  readonly terms: readonly number[];
  readonly sky: readonly number[];
  readonly noise: NoiseModel;
  readonly choice: PhotometricChoice;
}

/** Where a fit left off. */
export interface FitState {
  readonly parameters: FitParameters;
  /** The dataset `fgcmCycleStars`, which has the SED slopes. */
  readonly stars: Table;
}

/** What the stars make of the calibration as it stands. */
export interface Assessment {
  readonly losses: FrameLosses;
  readonly equations: StarEquations;
  readonly referencePulls: ReferencePulls;
  /** The downhill gradient of the stars' chi-squared. */
  readonly starPull: FrameTerms;
  readonly measured: MeasuredTerms;
  /** By band. */
  readonly references: readonly ReferenceOffset[];
  readonly scaleSources: readonly ScaleSource[];
}

const LARGE_SURVEY_OBSERVATIONS = 1e6;

export function tooFewStarsError({ minStars }: FitSettings): UserError {
  return new UserError(`no visit shares ${minStars} good stars with other visits or with the references.`, {
    hint: "Add visits that overlap, ease buildStars:sourceSelector, or lower fitCycle:minStars.",
  });
}

/** A survey's calibration as it is being fitted. */
export class SurveyFit {
  readonly settings: FitSettings;
  readonly layout: SurveyLayout;
  readonly curves: LightCurves;
  readonly islands: readonly Island[];
  readonly sky: ClearSkyModel;
  readonly terms: FrameTerms;
  readonly stars: MeanStars;
  readonly zeroPoint: number;
  noise: NoiseModel;
  choice: PhotometricChoice;
  slopes: Float64Array;
  readonly #colorCuts: readonly { blue: Band; red: Band; min: number; max: number }[];

  /** With no earlier state, the fit starts from the bright observations, and the atmosphere stays standard. */
  constructor(lut: LookUpTable, catalogs: StarCatalogs, settings: FitSettings, earlier?: FitState) {
    const layout = layOutSurvey(lut, catalogs, settings);
    const parameters = earlier?.parameters;
    this.settings = settings;
    this.layout = layout;
    this.zeroPoint = instrumentZeroPoint(settings);
    this.#colorCuts = settings.starColorCuts.flatMap((cut) => {
      const [blue, red] = [cut.blue, cut.red].map((name) => layout.bands.find((band) => band.name === name));
      return blue && red ? { ...cut, blue, red } : [];
    });
    this.curves = gatherLightCurves(layout, catalogs, settings);
    this.islands = findIslands(layout, this.curves);
    if (this.islands.length === 0) throw tooFewStarsError(settings);
    this.sky = new ClearSkyModel(layout, {
      parameters: parameters?.sky,
      isFrozen: !earlier || settings.freezeStdAtmosphere,
    });
    this.terms = new FrameTerms(layout, parameters?.terms);
    this.stars = new MeanStars(this.curves, this.zeroPoint);
    this.noise = parameters?.noise ?? initialNoise(layout);
    this.choice = parameters?.choice ?? initialChoice(layout);
    this.slopes = new Float64Array(this.stars.mag.length);
    if (earlier) this.#restoreSlopes(earlier.stars);
    else this.#startFromBrightObservations();
  }

  get parameters(): FitParameters {
    const { settings, noise, choice } = this;
    return { settings, terms: [...this.terms.all], sky: [...this.sky.parameters], noise, choice };
  }

  /**
   * The gain in chi-squared at which a solution stops. A small survey has weak modes, such as a gradient over the sky
   * that the flats can mimic, which hide behind small gains; and its iterations cost next to nothing.
   */
  get chiSquareTolerance(): number {
    return Math.min(1, (this.curves.frame.length / LARGE_SURVEY_OBSERVATIONS) ** 2);
  }

  /** Averages the stars afresh, and changes nothing of the calibration but its scale. */
  assess(): Assessment {
    const { layout, curves, stars, terms } = this;
    let losses = this.#averageStars();
    const strays = findStrayFrames(layout.frames.length, curves, stars);
    for (const [frame, offset] of strays) terms.frameGray[frame] += offset;
    if (strays.size > 0) losses = this.#averageStars();

    const { references, scaleSources } = this.#setScales(losses);
    const pulls = this.#compareWithReferences();
    const members = this.#curvesInFit(pulls);
    const equations = new StarEquations(layout.frames.length, curves, stars, members, pulls);
    const starPull = new FrameTerms(layout).collect(equations.residualMoments());
    const starWeights = new FrameTerms(layout).collectWeights(equations.frameWeights);
    const measured = measureTerms(layout, terms, starPull, starWeights);
    return { losses, equations, referencePulls: pulls, starPull, measured, references, scaleSources };
  }

  /** One Gauss-Newton step. `widths` are the turns of the choice of photometric visits. */
  improve(assessment: Assessment, widths: readonly number[], tolerance: number): void {
    const { layout, sky, terms, stars } = this;
    this.noise = measureNoise(layout, this.curves, stars, this.noise);
    this.slopes = sedSlopes(layout.bands, stars.mag);
    const chooser = new PhotometricChooser(layout, sky, assessment.measured, this.settings);
    this.choice = chooser.refine(this.choice, widths, this.islands);

    const precisions = priorPrecisions(layout, sky, assessment.measured, this.choice);
    const equations = new NormalEquations(layout, assessment.equations, sky, precisions);
    const step = equations.solveStep(terms, assessment.starPull, tolerance);
    for (let i = 0; i < step.length; i++) terms.all[i] += step[i];
    sky.stepToward(terms.visitLoss, precisions.visitLoss);
    centreFlats(layout, sky, terms, assessment.equations.frameWeights);
  }

  /** Whether a light curve has a say in the calibration. */
  isFitted(curve: number): boolean {
    const star = Math.floor(curve / this.curves.bandCount);
    const isGood = this.stars.isConsistent(curve) && !this.stars.isVariable[star];
    return isGood && !this.curves.isReserved[star] && this.passesColorCuts(star);
  }

  /** A star that lacks one of a cut's bands passes it. */
  passesColorCuts(star: number): boolean {
    const { mag } = this.stars;
    const first = star * this.curves.bandCount;
    for (const { blue, red, min, max } of this.#colorCuts) {
      const color = mag[first + blue.index] - mag[first + red.index];
      if (color < min || color > max) return false;
    }
    return true;
  }

  #curvesInFit(pulls: ReferencePulls): Int32Array {
    const { keptCount } = this.stars;
    const members = new Int32Array(keptCount.length);
    let count = 0;
    for (let curve = 0; curve < keptCount.length; curve++) {
      if ((keptCount[curve] > 1 || pulls.weight[curve] > 0) && this.isFitted(curve)) members[count++] = curve;
    }
    return members.subarray(0, count);
  }

  #averageStars(): FrameLosses {
    const losses = frameLosses(this.layout, this.sky, this.terms);
    this.stars.update(losses, this.slopes, noiseOnFrames(this.layout, this.noise));
    return losses;
  }

  #compareWithReferences(): ReferencePulls {
    return compareWithReferences(this.islands, this.curves, this.stars, (curve) => this.isFitted(curve));
  }

  /** A band's scale is the mode that conjugate gradients would find last, if at all, so it is set directly. */
  #setScales(losses: FrameLosses): Pick<Assessment, "references" | "scaleSources"> {
    const { layout, settings, sky, terms, choice, stars, islands } = this;
    const pulls = this.#compareWithReferences();
    const islandsOf = groupBy(islands, (island) => island.band);
    const references = layout.bands.map((band) => meanReferenceOffset(islandsOf.get(band) ?? [], stars, pulls));
    const measured = new Set(islands.flatMap((island) => island.visits));
    const shifts = scaleShifts(layout, { settings, sky, terms, choice, references, measured });
    for (const { index, visits } of layout.bands) {
      const { lossMag } = shifts[index];
      terms.shiftVisits(visits, lossMag);
      sky.shiftOffsets(visits, lossMag);
      for (const frame of visits.flatMap((visit) => visit.frames)) {
        losses.polynomials[frame.index * POLYNOMIAL_SIZE] += lossMag;
      }
      for (let curve = index; curve < stars.mag.length; curve += layout.bands.length) stars.mag[curve] -= lossMag;
    }
    return { references, scaleSources: shifts.map(({ source }) => source) };
  }

  #restoreSlopes(stars: Table): void {
    const { bands } = this.layout;
    for (const { name, index } of bands) {
      const slopes = stars.numbers(`sedSlope_${name}`);
      for (let star = 0; star < slopes.length; star++) this.slopes[star * bands.length + index] = slopes[star];
    }
  }

  #startFromBrightObservations(): void {
    const { layout, curves, stars, terms } = this;
    terms.visitLoss.set(this.sky.loss);
    this.#averageStars();
    const clouds = cloudFromBrightObservations(layout, curves, stars);
    for (const [visit, cloud] of clouds.entries()) terms.visitLoss[visit] += cloud || 0;

    if (new Set(this.islands.map((island) => island.band)).size < this.islands.length) this.#alignIslands();
  }

  /** No overlap says how bright one island is beside another, but references may. */
  #alignIslands(): void {
    const { stars, terms } = this;
    this.#averageStars();
    const pulls = this.#compareWithReferences();
    const offsetOfLargest = new Map<Band, number>();
    for (const island of this.islands) {
      const { count, mag } = meanReferenceOffset([island], stars, pulls);
      if (count === 0) continue;
      const common = offsetOfLargest.get(island.band) ?? mag;
      offsetOfLargest.set(island.band, common);
      terms.shiftVisits(island.visits, common - mag);
    }
  }
}
