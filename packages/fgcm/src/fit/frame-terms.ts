import type { Frame, SurveyLayout, Visit } from "./survey-layout.ts";

/**
 * Anything that varies over a detector is a polynomial of this many coefficients, for 1, u, v, u² - 1/3, uv and
 * v² - 1/3. These are orthogonal over the detector, so that the coefficients hardly depend on one another.
 */
export const POLYNOMIAL_SIZE = 6;
export const THIRD: number = 1 / 3;
/** The mean square of each basis function over the detector. */
const BASIS_NORMS: readonly number[] = [1, 1 / 3, 1 / 3, 4 / 45, 1 / 9, 4 / 45];

export function polynomialAt(polynomials: ArrayLike<number>, first: number, u: number, v: number): number {
  const p = polynomials;
  const curvature = p[first + 3] * (u * u - THIRD) + p[first + 4] * u * v + p[first + 5] * (v * v - THIRD);
  return p[first] + p[first + 1] * u + p[first + 2] * v + curvature;
}

/**
 * The linear unknowns of the fit, all in magnitudes of light lost, as views of one vector.
 * The nightly atmosphere and the stars' magnitudes are not among them: both are eliminated.
 */
export class FrameTerms {
  readonly all: Float64Array;
  /** All that a visit loses at the middle of its field, for the camera's average throughput. */
  readonly visitLoss: Float64Array;
  /** The rise of a visit's gray loss over one field radius. */
  readonly eastGradient: Float64Array;
  readonly northGradient: Float64Array;
  /** What one detector loses in one visit, beyond the rest. */
  readonly frameGray: Float64Array;
  /** A polynomial for each star flat. */
  readonly flats: Float64Array;
  readonly #layout: SurveyLayout;

  constructor(layout: SurveyLayout, values?: ArrayLike<number>) {
    const visits = layout.visits.length;
    const flatsStart = 3 * visits + layout.frames.length;
    this.#layout = layout;
    this.all = new Float64Array(flatsStart + POLYNOMIAL_SIZE * layout.flatCount);
    if (values) this.all.set(values);
    this.visitLoss = this.all.subarray(0, visits);
    this.eastGradient = this.all.subarray(visits, 2 * visits);
    this.northGradient = this.all.subarray(2 * visits, 3 * visits);
    this.frameGray = this.all.subarray(3 * visits, flatsStart);
    this.flats = this.all.subarray(flatsStart);
  }

  /** Writes the polynomial that these terms add up to on each frame. */
  expand(polynomials: Float64Array): void {
    const { visitLoss, eastGradient, northGradient, frameGray, flats } = this;
    for (const { index, visit, flat, east, north } of this.#layout.frames) {
      const first = index * POLYNOMIAL_SIZE;
      for (let k = 0; k < POLYNOMIAL_SIZE; k++) polynomials[first + k] = flats[flat * POLYNOMIAL_SIZE + k];
      polynomials[first] += visitLoss[visit.index] + frameGray[index];
      for (let k = 0; k < 3; k++) {
        polynomials[first + k] += eastGradient[visit.index] * east[k] + northGradient[visit.index] * north[k];
      }
    }
  }

  /** The transpose of `expand`: sets each term to its share of the frames' moments. */
  collect(moments: Float64Array): this {
    const { visitLoss, eastGradient, northGradient, frameGray, flats } = this;
    this.all.fill(0);
    for (const { index, visit, flat, east, north } of this.#layout.frames) {
      const first = index * POLYNOMIAL_SIZE;
      for (let k = 0; k < POLYNOMIAL_SIZE; k++) flats[flat * POLYNOMIAL_SIZE + k] += moments[first + k];
      visitLoss[visit.index] += moments[first];
      frameGray[index] = moments[first];
      for (let k = 0; k < 3; k++) {
        eastGradient[visit.index] += moments[first + k] * east[k];
        northGradient[visit.index] += moments[first + k] * north[k];
      }
    }
    return this;
  }

  /** Sets each term to the weight of the data on it alone, for stars that are spread evenly over their frames. */
  collectWeights(frameWeights: Float64Array): this {
    this.all.fill(0);
    for (const { index, visit, flat, east, north } of this.#layout.frames) {
      const weight = frameWeights[index];
      for (let k = 0; k < POLYNOMIAL_SIZE; k++) this.flats[flat * POLYNOMIAL_SIZE + k] += weight * BASIS_NORMS[k];
      this.visitLoss[visit.index] += weight;
      this.frameGray[index] = weight;
      for (let k = 0; k < 3; k++) {
        this.eastGradient[visit.index] += weight * BASIS_NORMS[k] * east[k] ** 2;
        this.northGradient[visit.index] += weight * BASIS_NORMS[k] * north[k] ** 2;
      }
    }
    return this;
  }

  /** What a visit's gradient adds at the centre of one of its frames. */
  gradientAt({ visit, east, north }: Frame): number {
    return this.eastGradient[visit.index] * east[0] + this.northGradient[visit.index] * north[0];
  }

  shiftVisits(visits: readonly Visit[], lossMag: number): void {
    for (const visit of visits) this.visitLoss[visit.index] += lossMag;
  }
}
