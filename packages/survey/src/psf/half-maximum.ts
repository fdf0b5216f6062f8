import type { PsfProfile } from "./sample-grid.ts";

/** The full width at half maximum of a Gaussian of unit sigma. */
export const FWHM_PER_SIGMA = 2.3548200450309493;

const DIRECTIONS = 8;
const STEP_PX = 0.5;
const HALVINGS = 12;

/** Twice the geometric mean, over directions, of the distance at which a profile first falls to half its centre. */
export function fullWidthAtHalfMaximum(profile: PsfProfile, maxRadius: number): number {
  const half = profile(0, 0) / 2;
  let logSum = 0;
  for (let direction = 0; direction < DIRECTIONS; direction++) {
    const angle = (2 * Math.PI * direction) / DIRECTIONS;
    const isAbove = (radius: number): boolean => profile(radius * Math.cos(angle), radius * Math.sin(angle)) > half;
    let inside = 0;
    while (inside < maxRadius && isAbove(inside + STEP_PX)) inside += STEP_PX;
    for (let halving = 1; halving <= HALVINGS; halving++) {
      const step = STEP_PX / 2 ** halving;
      if (isAbove(inside + step)) inside += step;
    }
    logSum += Math.log(inside);
  }
  return 2 * Math.exp(logSum / DIRECTIONS);
}
