import { airmassOf, type Weather } from "../atmosphere/atmosphere.ts";
import { FilterResponse } from "../lut/filter-response.ts";
import type { FilterLut } from "../lut/look-up-table.ts";
import {
  NIGHTLY_NAMES,
  NIGHTLY_PRIORS,
  NIGHTLY_SLOT,
  type NightlyName,
  stepNight,
  writeNightlyDerivatives,
} from "./night-parameters.ts";
import { NightRegression, type VisitDesign } from "./night-regression.ts";
import type { SurveyLayout, Visit } from "./survey-layout.ts";

/** The survey-wide parameters, in magnitudes lost, each with the width of its prior. */
const GLOBAL_PRIORS = {
  /** For each epoch and filter: what the throughput curves leave out. */
  offset: 10,
  /** For each band: the error of the model's extinction for one airmass, and the aperture correction. */
  extinction: 0.005,
  aperture: 0.02,
  /** For each wash interval: the mirror's loss at its start, and for each day after. */
  mirror: 0.1,
  mirrorDecay: 0.001,
  /** For one hPa: any part of the pressure's effect that is gray, which is how fgcm models it. */
  pressure: 0.002,
} as const;

const GUESSED_CURVE_EXTINCTION_SIGMA = 0.05;

type GlobalName = keyof typeof GLOBAL_PRIORS;

const GLOBAL_NAMES = Object.keys(GLOBAL_PRIORS) as GlobalName[];
/** A band that rides along has a say in these only. */
const OWN_TO_A_BAND: readonly GlobalName[] = ["offset", "extinction", "aperture"];

/** What a visit loses when there is no cloud: Burke et al. (2018), sections 3 and 4. */
export class ClearSkyModel {
  readonly parameters: Float64Array;
  /** The model's loss for each visit, in magnitudes. */
  readonly loss: Float64Array;
  readonly design: VisitDesign;
  readonly #layout: SurveyLayout;
  readonly #isFrozen: boolean;
  readonly #atmosphereLoss: Float64Array;
  readonly #responses = new Map<FilterLut, FilterResponse>();
  /** Where each kind of survey-wide parameter starts, among those. */
  readonly #firstOf = {} as Record<GlobalName, number>;

  constructor(layout: SurveyLayout, options: { parameters?: ArrayLike<number>; isFrozen: boolean }) {
    const { visits, nights, bands, washIntervals } = layout;
    const counts = {
      offset: layout.flatSetCount,
      extinction: bands.length,
      aperture: bands.length,
      mirror: washIntervals.length,
      mirrorDecay: washIntervals.length,
      pressure: 1,
    };
    const globalSigmas: number[] = [];
    for (const name of GLOBAL_NAMES) {
      this.#firstOf[name] = globalSigmas.length;
      globalSigmas.push(...new Array(counts[name]).fill(GLOBAL_PRIORS[name]));
    }
    for (const { index, passband } of bands) {
      if (passband.source !== "measured")
        globalSigmas[this.#firstOf.extinction + index] = GUESSED_CURVE_EXTINCTION_SIGMA;
    }
    this.#layout = layout;
    this.#isFrozen = options.isFrozen;
    this.design = {
      nightCount: nights.length,
      nightOfVisit: Int32Array.from(visits, (visit) => visit.night.index),
      perNight: NIGHTLY_NAMES.length,
      nightly: new Float64Array(visits.length * NIGHTLY_NAMES.length),
      globalsPerVisit: GLOBAL_NAMES.length,
      globalIndex: new Int32Array(visits.length * GLOBAL_NAMES.length),
      global: new Float64Array(visits.length * GLOBAL_NAMES.length),
      priorSigma: Float64Array.from([...nights.flatMap(() => Object.values(NIGHTLY_PRIORS)), ...globalSigmas]),
    };
    this.parameters = new Float64Array(this.design.priorSigma.length);
    if (options.parameters) this.parameters.set(options.parameters);
    this.loss = new Float64Array(visits.length);
    this.#atmosphereLoss = new Float64Array(visits.length).fill(Number.NaN);
    for (const visit of visits) this.#designGlobals(visit);
    this.#evaluate();
  }

  nightly(night: number, name: NightlyName): number {
    return this.parameters[night * NIGHTLY_NAMES.length + NIGHTLY_SLOT[name]];
  }

  global(name: GlobalName, index: number): number {
    return this.parameters[this.#layout.nights.length * NIGHTLY_NAMES.length + this.#firstOf[name] + index];
  }

  /** What one kind of survey-wide parameter makes a visit lose. */
  globalLoss(visit: Visit, name: GlobalName): number {
    return this.global(name, globalIndexOf(visit, name)) * this.#globalDerivative(visit, name);
  }

  mirrorLoss(visit: Visit): number {
    return this.globalLoss(visit, "mirror") + this.globalLoss(visit, "mirrorDecay");
  }

  weatherOf({ night, hours, pressureHpa }: Pick<Visit, "night" | "hours" | "pressureHpa">): Weather {
    const { standardWeather } = this.#layout.lut;
    const of = (name: NightlyName): number => this.nightly(night.index, name);
    return {
      pressureHpa,
      tau: standardWeather.tau * Math.exp(of("lnTau") + hours * (of("lnTauSlope") + hours * of("lnTauBend"))),
      alpha: standardWeather.alpha + of("alpha"),
      pwvMm: standardWeather.pwvMm * Math.exp(of("lnPwv") + hours * (of("lnPwvSlope") + hours * of("lnPwvBend"))),
      ozoneDobson: standardWeather.ozoneDobson * Math.exp(of("lnOzone")),
    };
  }

  /** The visit's filter under its sky. The answer holds until the next call. */
  responseOf(visit: Visit, secZenith: number): FilterResponse {
    const { filter } = visit;
    const response = this.#responses.get(filter) ?? new FilterResponse(filter, this.#layout.lut.aerosolPivotAngstrom);
    this.#responses.set(filter, response);
    return response.setSky(this.weatherOf(visit), secZenith);
  }

  /** One bounded Gauss-Newton step toward the visits' measured losses. */
  stepToward(measuredLoss: Float64Array, weights: Float64Array): void {
    const { parameters, design } = this;
    const residuals = measuredLoss.map((loss, visit) => loss - this.loss[visit]);
    const step = new NightRegression(design, weights).solve(residuals, parameters);
    const firstGlobal = design.nightCount * design.perNight;
    for (let first = 0; first < firstGlobal; first += design.perNight) {
      const end = first + design.perNight;
      stepNight(parameters.subarray(first, end), step.subarray(first, end));
    }
    for (let i = firstGlobal; i < step.length; i++) parameters[i] += step[i];
    this.#evaluate();
  }

  /** Moves the model of some visits by a constant, as when their band's scale moves. */
  shiftOffsets(visits: readonly Visit[], lossMag: number): void {
    const firstOffset = this.design.nightCount * this.design.perNight + this.#firstOf.offset;
    for (const flatSet of new Set(visits.map((visit) => visit.flatSet)))
      this.parameters[firstOffset + flatSet] += lossMag;
    for (const visit of visits) this.loss[visit.index] += lossMag;
  }

  #evaluate(): void {
    for (const visit of this.#layout.visits) {
      if (!this.#isFrozen || Number.isNaN(this.#atmosphereLoss[visit.index])) this.#evaluateAtmosphere(visit);
      let loss = this.#atmosphereLoss[visit.index];
      for (const name of GLOBAL_NAMES) loss += this.globalLoss(visit, name);
      this.loss[visit.index] = loss;
    }
  }

  #evaluateAtmosphere(visit: Visit): void {
    const { index, filter, night, hours } = visit;
    const response = this.responseOf(visit, visit.secZenith);
    this.#atmosphereLoss[index] = response.lossMag(filter.mean) + this.nightly(night.index, "gray");
    if (this.#isFrozen || !visit.band.isFitted) return;
    const row = this.design.nightly.subarray(index * NIGHTLY_NAMES.length);
    writeNightlyDerivatives(response.derivatives(filter.mean), hours, row);
  }

  #designGlobals(visit: Visit): void {
    for (const [slot, name] of GLOBAL_NAMES.entries()) {
      const at = visit.index * GLOBAL_NAMES.length + slot;
      const hasSay = visit.band.isFitted || OWN_TO_A_BAND.includes(name);
      this.design.globalIndex[at] = this.#firstOf[name] + globalIndexOf(visit, name);
      this.design.global[at] = hasSay ? this.#globalDerivative(visit, name) : 0;
    }
  }

  #globalDerivative(visit: Visit, name: GlobalName): number {
    const { standardSecZenith, standardWeather } = this.#layout.lut;
    if (name === "extinction") return airmassOf(visit.secZenith) - airmassOf(standardSecZenith);
    if (name === "aperture") return visit.seeing;
    if (name === "mirrorDecay") return visit.row.mjd - visit.wash.firstMjd;
    return name === "pressure" ? visit.pressureHpa - standardWeather.pressureHpa : 1;
  }
}

function globalIndexOf(visit: Visit, name: GlobalName): number {
  if (name === "offset") return visit.flatSet;
  if (name === "extinction" || name === "aperture") return visit.band.index;
  return name === "pressure" ? 0 : visit.wash.index;
}
