/** The AB magnitude of 1 nJy: exact, from the definition m = -2.5 log10(f_nu in erg/s/cm2/Hz) - 48.6. */
const NANOJANSKY_AB_MAG = 31.4;

/** The magnitude error for a relative flux error of 1. */
export const MAG_PER_RELATIVE_FLUX = 2.5 / Math.LN10;

/** NaN for a flux that is not positive. */
export function nanojanskyToMagnitude(fluxNjy: number): number {
  return fluxNjy > 0 ? NANOJANSKY_AB_MAG - 2.5 * Math.log10(fluxNjy) : Number.NaN;
}

export function magnitudeToNanojansky(magnitude: number): number {
  return 10 ** (0.4 * (NANOJANSKY_AB_MAG - magnitude));
}

/** Real and positive for a negative flux too. */
export function magnitudeError(flux: number, fluxErr: number): number {
  return (MAG_PER_RELATIVE_FLUX * fluxErr) / Math.abs(flux);
}
