import { median } from "@skyloom/numeric";
import { MAG_PER_RELATIVE_FLUX } from "@skyloom/survey";
import type { Band } from "./survey-layout.ts";

/** No star is steeper than this power of the wavelength. A wilder colour is a mistake. */
const MAX_SPECTRAL_INDEX = 12;

/**
 * For each light curve, d ln f_nu / d wavelength at its band's standard wavelength, for one Angstrom, from the
 * star's colours (Burke et al. 2018, section 4.2). A star with no colour gets the band's median; with one band, zero.
 */
export function sedSlopes(bands: readonly Band[], mags: Float64Array): Float64Array {
  const slopes = new Float64Array(mags.length).fill(Number.NaN);
  const known = bands.filter((band) => band.passband.source !== "unknown");
  const wavelengths = bands.map((band) => band.passband.wavelengthAngstrom);
  const lnWavelengths = wavelengths.map(Math.log);
  const measured = new Int32Array(bands.length);

  for (let first = 0; first < mags.length; first += bands.length) {
    let count = 0;
    for (const { index } of known) {
      const isApart = count === 0 || lnWavelengths[index] - lnWavelengths[measured[count - 1]] > 0.03;
      if (isApart && !Number.isNaN(mags[first + index])) measured[count++] = index;
    }
    if (count < 2) continue;
    const indexOf = (pair: number): number =>
      (mags[first + measured[pair]] - mags[first + measured[pair + 1]]) /
      (MAG_PER_RELATIVE_FLUX * (lnWavelengths[measured[pair + 1]] - lnWavelengths[measured[pair]]));
    const middleOf = (pair: number): number => (lnWavelengths[measured[pair]] + lnWavelengths[measured[pair + 1]]) / 2;

    for (const { index } of known) {
      let pair = 0;
      while (pair + 2 < count && middleOf(pair + 1) < lnWavelengths[index]) pair++;
      let spectralIndex = indexOf(pair);
      if (pair + 2 < count && middleOf(pair) < lnWavelengths[index]) {
        const fraction = (lnWavelengths[index] - middleOf(pair)) / (middleOf(pair + 1) - middleOf(pair));
        spectralIndex += fraction * (indexOf(pair + 1) - spectralIndex);
      }
      slopes[first + index] =
        Math.max(-MAX_SPECTRAL_INDEX, Math.min(MAX_SPECTRAL_INDEX, spectralIndex)) / wavelengths[index];
    }
  }
  fillWithMedians(slopes, bands.length);
  return slopes;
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
