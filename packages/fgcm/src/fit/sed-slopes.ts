import { clamp, interpolateLinear, median } from "@skyloom/numeric";
import { MAG_PER_RELATIVE_FLUX } from "@skyloom/survey";
import type { Band } from "./survey-layout.ts";

/** A spectral index is d ln f_nu / d ln wavelength. No star's is beyond this: a wilder colour is a mistake. */
const MAX_INDEX = 12;
/** How well colours give the index inside a band, for the spectra of real stars. */
const INDEX_ERROR = 0.2;
/** The index of a usual field star, which is the error of taking it as zero. */
const USUAL_INDEX = 2;
/** Two bands that are closer than this, in the logarithm of the wavelength, give no useful colour. */
const MIN_LN_BASELINE = 0.03;

/** The error that a star's slope leaves in its magnitude, through a passband this far from the standard one. */
export function chromaticErrorMag({ passband, hasColors }: Band, shiftAngstrom: number): number {
  const indexError = hasColors ? INDEX_ERROR : USUAL_INDEX;
  return (MAG_PER_RELATIVE_FLUX * indexError * Math.abs(shiftAngstrom)) / passband.wavelengthAngstrom;
}

/**
 * For each light curve, d ln f_nu / d wavelength at its band's standard wavelength, for one Angstrom, from the
 * star's colours (Burke et al. 2018). A star with no colour gets the band's median; with one band, zero.
 */
export function sedSlopes(bands: readonly Band[], mags: Float64Array): Float64Array {
  const slopes = new Float64Array(mags.length).fill(Number.NaN);
  const known = bands.filter((band) => band.hasColors);
  const lnWavelengths = bands.map((band) => Math.log(band.passband.wavelengthAngstrom));

  for (let first = 0; first < mags.length; first += bands.length) {
    const middles: number[] = [];
    const indices: number[] = [];
    let blue = -1;
    for (const { index: red } of known) {
      const baseline = blue < 0 ? Number.NaN : lnWavelengths[red] - lnWavelengths[blue];
      if (Number.isNaN(mags[first + red]) || baseline < MIN_LN_BASELINE) continue;
      if (blue >= 0) {
        middles.push(lnWavelengths[red] - baseline / 2);
        indices.push((mags[first + blue] - mags[first + red]) / (MAG_PER_RELATIVE_FLUX * baseline));
      }
      blue = red;
    }
    if (indices.length === 0) continue;
    for (const { index: band, passband } of known) {
      const index = spectralIndexAt(lnWavelengths[band], middles, indices);
      slopes[first + band] = clamp(index, -MAX_INDEX, MAX_INDEX) / passband.wavelengthAngstrom;
    }
  }
  fillWithMedians(slopes, bands.length);
  return slopes;
}

/** Interpolates between colours. Beyond them it follows Wien's law, in which index + 3 goes as 1 / wavelength. */
function spectralIndexAt(lnWavelength: number, middles: readonly number[], indices: readonly number[]): number {
  const nearest = Math.max(middles[0], Math.min(middles[middles.length - 1], lnWavelength));
  return (interpolateLinear(middles, indices, nearest) + 3) * Math.exp(nearest - lnWavelength) - 3;
}

function fillWithMedians(slopes: Float64Array, bandCount: number): void {
  for (let band = 0; band < bandCount; band++) {
    const own = new Float64Array(slopes.length / bandCount);
    for (let star = 0; star < own.length; star++) own[star] = slopes[star * bandCount + band];
    const typical = median(own) || 0;
    for (let curve = band; curve < slopes.length; curve += bandCount) {
      if (Number.isNaN(slopes[curve])) slopes[curve] = typical;
    }
  }
}
