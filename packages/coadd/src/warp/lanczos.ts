/** The kernel reaches this many pixels each way. */
export const ORDER = 4;
const TAP_COUNT = 2 * ORDER;
/** The kernel takes the phase from the first 11 bits of a fraction. */
const PHASE_COUNT = 2048;

/**
 * The Lanczos window is raised to this power. The plain window leaks 1% of the signal near the sampling frequency,
 * which beats against the output grid and changes a star's flux by up to 5 mmag. This one keeps that under 1 mmag.
 */
const WINDOW_EXPONENT = 2.5;

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

export function lanczos(distance: number): number {
  return Math.abs(distance) < ORDER ? sinc(distance) * sinc(distance / ORDER) ** WINDOW_EXPONENT : 0;
}

/** The weights, summing to 1, of the pixels from 3 before to 4 after a position that is `fraction` past a pixel. */
function lanczosWeights(fraction: number): number[] {
  const weights = Array.from({ length: TAP_COUNT }, (_, tap) => lanczos(tap - (ORDER - 1) - fraction));
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

/** `lanczosWeights` for each phase. */
export function lanczosTable(): Float32Array {
  const table = new Float32Array(PHASE_COUNT * TAP_COUNT);
  for (let phase = 0; phase < PHASE_COUNT; phase++) table.set(lanczosWeights(phase / PHASE_COUNT), phase * TAP_COUNT);
  return table;
}
