import type { Random } from "@skyloom/base";
import type { ClearSkyModel } from "./clear-sky-model.ts";
import { conjugateGradient, type SymmetricSystem } from "./conjugate-gradient.ts";
import { FrameTerms, POLYNOMIAL_SIZE } from "./frame-terms.ts";
import { NightRegression } from "./night-regression.ts";
import type { StarEquations } from "./star-equations.ts";
import type { SurveyLayout } from "./survey-layout.ts";

/**
 * One Gauss-Newton step of the whole survey. The stars tie the frames to each other, the clear-sky model ties the
 * photometric visits to each other, and Gaussian priors hold the rest.
 */
export class NormalEquations implements SymmetricSystem {
  readonly diagonal: Float64Array;
  readonly #layout: SurveyLayout;
  readonly #stars: StarEquations;
  readonly #sky: ClearSkyModel;
  readonly #precisions: FrameTerms;
  readonly #regression: NightRegression;
  readonly #work: FrameTerms;
  readonly #polynomials: Float64Array;
  readonly #moments: Float64Array;

  /** `precisions` are those of the priors. That of a visit's loss is about the clear-sky model; the rest about zero. */
  constructor(layout: SurveyLayout, stars: StarEquations, sky: ClearSkyModel, precisions: FrameTerms) {
    this.#layout = layout;
    this.#stars = stars;
    this.#sky = sky;
    this.#precisions = precisions;
    this.#regression = new NightRegression(sky.design, precisions.visitLoss);
    this.#work = new FrameTerms(layout);
    this.#polynomials = new Float64Array(layout.frames.length * POLYNOMIAL_SIZE);
    this.#moments = new Float64Array(this.#polynomials.length);
    this.diagonal = this.#work.collectWeights(stars.frameWeights).all.map((weight, i) => weight + precisions.all[i]);
  }

  multiply(vector: Float64Array, product: Float64Array): void {
    const work = this.#work;
    work.all.set(vector);
    const priorPull = this.#priorPull(work.all, this.#regression.unexplained(work.visitLoss));
    work.expand(this.#polynomials);
    this.#stars.multiply(this.#polynomials, this.#moments);
    work.collect(this.#moments);
    for (let i = 0; i < product.length; i++) product[i] = work.all[i] + priorPull[i];
  }

  /** The change to `terms` that minimises chi-squared, given the stars' pull on each of them. */
  solveStep(terms: FrameTerms, starPull: FrameTerms, tolerance: number): Float64Array {
    const grays = terms.visitLoss.map((loss, visit) => loss - this.#sky.loss[visit]);
    const priorPull = this.#priorPull(terms.all, this.#regression.unexplained(grays, this.#sky.parameters));
    const rhs = starPull.all.map((pull, i) => pull - priorPull[i]);
    return conjugateGradient(this, rhs, tolerance);
  }

  /**
   * A random error of the fit, with the full covariance: the solution when the data and the priors' means are all
   * noise (Papandreou and Yuille 2010).
   */
  sampleError(random: Random, tolerance: number): FrameTerms {
    const noise = this.#precisions.all.map((precision) => random.normal() / Math.sqrt(precision));
    const skyNoise = this.#sky.design.priorSigma.map((sigma) => sigma * random.normal());
    const visitNoise = noise.subarray(0, this.#layout.visits.length);
    const priorPull = this.#priorPull(noise, this.#regression.unexplained(visitNoise, skyNoise));
    const starPull = new FrameTerms(this.#layout).collect(this.#stars.noiseMoments(() => random.normal()));
    const rhs = starPull.all.map((pull, i) => pull + priorPull[i]);
    return new FrameTerms(this.#layout, conjugateGradient(this, rhs, tolerance));
  }

  #priorPull(values: Float64Array, visitPull: Float64Array): Float64Array {
    const precisions = this.#precisions.all;
    const pull = new Float64Array(values.length);
    for (let i = 0; i < pull.length; i++) pull[i] = precisions[i] * values[i];
    pull.set(visitPull);
    return pull;
  }
}
