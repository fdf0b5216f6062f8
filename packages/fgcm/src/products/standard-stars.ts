import { type ColumnInput, Table } from "@skyloom/table";
import type { FrameVariances } from "../fit/fit-errors.ts";
import { chromaticErrorMag } from "../fit/sed-slopes.ts";
import type { SurveyFit } from "../fit/survey-fit.ts";
import type { Band } from "../fit/survey-layout.ts";
import { isFitted, type ZeroPointRow } from "./zero-points.ts";

/** The calibrated stars. A variable has no magnitudes, nor has a star in a band where too few observations agree. */
export function standardStars(
  fit: SurveyFit,
  starIds: Table,
  variances: FrameVariances,
  zeroPoints: readonly ZeroPointRow[],
): Table {
  const columns: Record<string, ColumnInput> = {
    id: starIds.field("id"),
    ra: starIds.field("ra"),
    dec: starIds.field("dec"),
  };
  for (const band of fit.layout.bands) {
    const { name } = band;
    const { mag, magErr, nObs } = measureBand(fit, band, variances, zeroPoints);
    columns[`mag_${name}`] = { data: mag, unit: "mag", doc: `The magnitude in the standard ${name} passband.` };
    columns[`magErr_${name}`] = {
      data: magErr,
      unit: "mag",
      doc: "Its error, with the calibration's but not the scale's.",
    };
    columns[`nObs_${name}`] = { data: nObs, doc: "The observations that agree." };
    columns[`sedSlope_${name}`] = sedSlopeColumn(fit, band);
  }
  return new Table({ ...columns, ...starFlags(fit) });
}

/** One band's part of an array that has a value for each light curve. */
export function valuesInBand({ curves }: SurveyFit, band: Band, byCurve: Float64Array): Float64Array {
  const values = new Float64Array(curves.starCount);
  for (let star = 0; star < values.length; star++) values[star] = byCurve[star * curves.bandCount + band.index];
  return values;
}

export function sedSlopeColumn(fit: SurveyFit, band: Band): ColumnInput {
  const data = new Float32Array(valuesInBand(fit, band, fit.slopes));
  return { data, unit: "Angstrom-1", doc: "d ln f_nu / d wavelength, from the star's colours." };
}

export function starFlags(fit: SurveyFit): Record<string, ColumnInput> {
  const { isVariable } = fit.stars;
  const isCut = isVariable.map((_, star) => Number(!fit.passesColorCuts(star)));
  return {
    variable: { data: isVariable.slice(), type: "flag", doc: "The star scatters far more than its errors allow." },
    reserved: { data: fit.curves.isReserved, type: "flag", doc: "The star was held out of the fit, to test it." },
    outsideColorCuts: { data: isCut, type: "flag", doc: "The star's colours kept it out of the fit." },
  };
}

function measureBand(fit: SurveyFit, band: Band, variances: FrameVariances, zeroPoints: readonly ZeroPointRow[]) {
  const { curves, stars } = fit;
  const mag = new Float64Array(curves.starCount).fill(Number.NaN);
  const magErr = mag.slice();
  const nObs = new Int32Array(curves.starCount);
  // A band with a single visit can offer no second look.
  const needed = Math.min(fit.settings.minObsPerBand, band.visits.length);

  for (let star = 0; star < curves.starCount; star++) {
    const curve = star * curves.bandCount + band.index;
    let shiftAngstrom = 0;
    let variance = 1 / stars.weight[curve];
    for (let i = curves.starts[curve]; i < curves.starts[curve + 1]; i++) {
      const share = stars.obsWeight[i] / stars.weight[curve];
      if (share === 0) continue;
      const frame = curves.frame[i];
      variance += share * share * variances.own[frame] + share * variances.shared[frame];
      shiftAngstrom += share * zeroPoints[frame].i10;
      if (isFitted(zeroPoints[frame])) nObs[star]++;
    }
    if (nObs[star] < needed || stars.isVariable[star] || !stars.isConsistent(curve)) continue;
    mag[star] = stars.mag[curve];
    magErr[star] = Math.sqrt(variance + chromaticErrorMag(band, shiftAngstrom) ** 2);
  }
  return { mag, magErr, nObs };
}
