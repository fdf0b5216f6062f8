import { Cholesky, dot } from "@skyloom/numeric";

/** A linear model in which each visit depends on its own night's parameters and on a few survey-wide ones. */
export interface VisitDesign {
  readonly nightCount: number;
  readonly nightOfVisit: Int32Array;
  readonly perNight: number;
  /** `perNight` derivatives for each visit. */
  readonly nightly: Float64Array;
  readonly globalsPerVisit: number;
  /** Which survey-wide parameters each visit depends on, and its derivatives with them. */
  readonly globalIndex: Int32Array;
  readonly global: Float64Array;
  /** The widths of the Gaussian priors: every night's parameters, then the survey-wide ones. */
  readonly priorSigma: Float64Array;
}

/**
 * Weighted least squares for a `VisitDesign`. Its normal matrix is an arrowhead, so nights are eliminated one at a
 * time and the cost is linear in their number.
 */
export class NightRegression {
  readonly design: VisitDesign;
  readonly weights: Float64Array;
  readonly #globalCount: number;
  readonly #nights: Cholesky[];
  /** For each night and survey-wide parameter, how the night's best parameters follow it. */
  readonly #responses: Map<number, Float64Array>[];
  readonly #globals: Cholesky;

  constructor(design: VisitDesign, weights: Float64Array) {
    const { nightCount, perNight, priorSigma } = design;
    const count = priorSigma.length - nightCount * perNight;
    const { blocks, couplings, corner } = normalMatrix(design, weights, count);
    this.design = design;
    this.weights = weights;
    this.#globalCount = count;
    this.#nights = blocks.map((block, night) => factor(block, priorSigma.subarray(night * perNight), perNight));
    this.#responses = couplings.map((columns, night) => {
      const responses = new Map([...columns].map(([i, column]) => [i, this.#nights[night].solve(column)]));
      for (const [i, column] of columns) {
        for (const [j, response] of responses) corner[i * count + j] -= dot(column, response);
      }
      return responses;
    });
    this.#globals = factor(corner, priorSigma.subarray(nightCount * perNight), count);
  }

  /** The step in the parameters that best explains `residuals`, given that they now stand at `current`. */
  solve(residuals: Float64Array, current?: Float64Array): Float64Array {
    const { nightCount, perNight } = this.design;
    const rhs = this.#rightHandSide(residuals, current);
    const nightPart = (night: number): Float64Array => rhs.subarray(night * perNight, (night + 1) * perNight);
    const globalPart = rhs.subarray(rhs.length - this.#globalCount);
    for (let night = 0; night < nightCount; night++) {
      const own = nightPart(night);
      for (const [i, response] of this.#responses[night]) globalPart[i] -= dot(response, own);
    }
    globalPart.set(this.#globals.solve(globalPart));
    for (let night = 0; night < nightCount; night++) {
      const step = this.#nights[night].solve(nightPart(night));
      for (const [i, response] of this.#responses[night]) {
        for (let k = 0; k < perNight; k++) step[k] -= response[k] * globalPart[i];
      }
      rhs.set(step, night * perNight);
    }
    return rhs;
  }

  /** The weighted residuals that are left when the parameters have explained what they can. */
  unexplained(residuals: Float64Array, current?: Float64Array): Float64Array {
    const { nightOfVisit, perNight, nightly, globalsPerVisit, globalIndex, global } = this.design;
    const step = this.solve(residuals, current);
    const firstGlobal = step.length - this.#globalCount;
    const left = new Float64Array(residuals.length);
    for (let visit = 0; visit < left.length; visit++) {
      let explained = 0;
      for (let k = 0; k < perNight; k++)
        explained += nightly[visit * perNight + k] * step[nightOfVisit[visit] * perNight + k];
      for (let k = visit * globalsPerVisit; k < (visit + 1) * globalsPerVisit; k++) {
        explained += global[k] * step[firstGlobal + globalIndex[k]];
      }
      left[visit] = this.weights[visit] * (residuals[visit] - explained);
    }
    return left;
  }

  #rightHandSide(residuals: Float64Array, current: Float64Array | undefined): Float64Array {
    const { nightOfVisit, perNight, nightly, globalsPerVisit, globalIndex, global, priorSigma } = this.design;
    const rhs = current?.map((value, i) => -value / priorSigma[i] ** 2) ?? new Float64Array(priorSigma.length);
    const firstGlobal = rhs.length - this.#globalCount;
    for (let visit = 0; visit < residuals.length; visit++) {
      const weighted = this.weights[visit] * residuals[visit];
      for (let k = 0; k < perNight; k++)
        rhs[nightOfVisit[visit] * perNight + k] += weighted * nightly[visit * perNight + k];
      for (let k = visit * globalsPerVisit; k < (visit + 1) * globalsPerVisit; k++) {
        rhs[firstGlobal + globalIndex[k]] += weighted * global[k];
      }
    }
    return rhs;
  }
}

function normalMatrix(design: VisitDesign, weights: Float64Array, globalCount: number) {
  const { nightCount, nightOfVisit, perNight, nightly, globalsPerVisit, globalIndex, global } = design;
  const blocks = Array.from({ length: nightCount }, () => new Float64Array(perNight * perNight));
  const couplings = blocks.map(() => new Map<number, Float64Array>());
  const corner = new Float64Array(globalCount * globalCount);
  for (let visit = 0; visit < weights.length; visit++) {
    const weight = weights[visit];
    const block = blocks[nightOfVisit[visit]];
    const columns = couplings[nightOfVisit[visit]];
    const own = visit * perNight;
    for (let i = 0; i < perNight; i++) {
      for (let j = 0; j <= i; j++) block[i * perNight + j] += weight * nightly[own + i] * nightly[own + j];
    }
    const [first, end] = [visit * globalsPerVisit, (visit + 1) * globalsPerVisit];
    for (let k = first; k < end; k++) {
      const column = columns.get(globalIndex[k]) ?? new Float64Array(perNight);
      columns.set(globalIndex[k], column);
      for (let i = 0; i < perNight; i++) column[i] += weight * global[k] * nightly[own + i];
      for (let l = first; l < end; l++)
        corner[globalIndex[k] * globalCount + globalIndex[l]] += weight * global[k] * global[l];
    }
  }
  return { blocks, couplings, corner };
}

function factor(matrix: Float64Array, priorSigma: Float64Array, size: number): Cholesky {
  for (let i = 0; i < size; i++) matrix[i * size + i] += priorSigma[i] ** -2;
  const factored = Cholesky.factor(matrix, size);
  if (!factored) throw new Error("the atmosphere's normal matrix is not positive definite, in spite of its priors");
  return factored;
}
