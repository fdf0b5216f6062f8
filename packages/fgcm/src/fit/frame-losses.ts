import type { ClearSkyModel } from "./clear-sky-model.ts";
import { type FrameTerms, POLYNOMIAL_SIZE } from "./frame-terms.ts";
import { passbandOf, type SurveyLayout } from "./survey-layout.ts";

/** The forward model, on every frame. */
export interface FrameLosses {
  /** The magnitudes that a flat f_nu source loses, as a polynomial over the detector. */
  readonly polynomials: Float64Array;
  /** I1 / I0, about the standard wavelength of the visit's band. */
  readonly shiftAngstrom: Float64Array;
}

/** Over one field the loss is linear in the path, so the look-up table is read at two paths this far apart. */
const SEC_ZENITH_STEP = 0.02;

export function frameLosses(layout: SurveyLayout, sky: ClearSkyModel, terms: FrameTerms): FrameLosses {
  const polynomials = new Float64Array(layout.frames.length * POLYNOMIAL_SIZE);
  const shiftAngstrom = new Float64Array(layout.frames.length);
  terms.expand(polynomials);
  for (const visit of layout.visits) {
    const deeper = sky.responseOf(visit, visit.secZenith + SEC_ZENITH_STEP);
    const deeperLosses = visit.frames.map((frame) => deeper.lossMag(frame.throughput));
    const response = sky.responseOf(visit, visit.secZenith);
    const meanLoss = response.lossMag(visit.filter.mean);
    const tablePassband = passbandOf(layout.lut, visit.filter.band) ?? visit.band.passband;
    const bandShift = tablePassband.wavelengthAngstrom - visit.band.passband.wavelengthAngstrom;

    for (const [k, { index, throughput, secZenith }] of visit.frames.entries()) {
      const loss = response.lossMag(throughput);
      const extinction = (deeperLosses[k] - loss) / SEC_ZENITH_STEP;
      const first = index * POLYNOMIAL_SIZE;
      polynomials[first] += loss - meanLoss + extinction * (secZenith[0] - visit.secZenith);
      polynomials[first + 1] += extinction * secZenith[1];
      polynomials[first + 2] += extinction * secZenith[2];
      shiftAngstrom[index] = response.shiftAngstrom(throughput) + bandShift;
    }
  }
  return { polynomials, shiftAngstrom };
}
