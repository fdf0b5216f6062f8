/** Interpolation is by the Lagrange polynomial through this many samples, which keeps the flux exactly. */
export const TAPS = 8;
/** How many of those samples lie before the one at or below the point. */
export const TAPS_BEFORE = TAPS / 2 - 1;

/** The square grid on which a PSF is tabulated, centred on the star. */
export interface SampleGrid {
  /** The grid reaches this many pixels from the star along each axis. */
  readonly radius: number;
  /** Samples to a pixel, along each axis: a whole number. */
  readonly oversampling: number;
}

/** The share of a star's flux in a pixel whose centre is (dx, dy) from the star. */
export type PsfProfile = (dx: number, dy: number) => number;

export function gridSide({ radius, oversampling }: SampleGrid): number {
  return 2 * radius * oversampling + 1;
}

/** Enough samples to a pixel for interpolation to be good to about a thousandth of the peak. */
export function oversamplingFor(fwhmPx: number): number {
  return Math.min(4, Math.ceil(4.5 / fwhmPx));
}

export function tabulate(grid: SampleGrid, profile: PsfProfile): Float32Array {
  const side = gridSide(grid);
  const samples = new Float32Array(side * side);
  for (let row = 0; row < side; row++) {
    const dy = row / grid.oversampling - grid.radius;
    for (let column = 0; column < side; column++) {
      samples[row * side + column] = profile(column / grid.oversampling - grid.radius, dy);
    }
  }
  return samples;
}

const DENOMINATORS = [-5040, 720, -240, 144, -144, 240, -720, 5040];

/** Writes the weights that interpolate at `fraction` of the way from one sample to the next. */
export function interpolationWeights(fraction: number, weights: Float32Array | Float64Array, start = 0): void {
  let product = 1;
  for (let tap = 0; tap < TAPS; tap++) {
    weights[start + tap] = product / DENOMINATORS[tap];
    product *= fraction + TAPS_BEFORE - tap;
  }
  product = 1;
  for (let tap = TAPS - 1; tap >= 0; tap--) {
    weights[start + tap] *= product;
    product *= fraction + TAPS_BEFORE - tap;
  }
}

/** The profile that passes through the samples, and falls to zero beyond them. */
export function interpolateSamples(grid: SampleGrid, samples: ArrayLike<number>): PsfProfile {
  const side = gridSide(grid);
  const weights = new Float64Array(2 * TAPS);
  return (dx, dy) => {
    const u = (dx + grid.radius) * grid.oversampling;
    const v = (dy + grid.radius) * grid.oversampling;
    const left = Math.floor(u) - TAPS_BEFORE;
    const top = Math.floor(v) - TAPS_BEFORE;
    interpolationWeights(u - Math.floor(u), weights);
    interpolationWeights(v - Math.floor(v), weights, TAPS);
    const firstTap = Math.max(0, -left);
    const endTap = Math.min(TAPS, side - left);
    let sum = 0;
    for (let row = Math.max(0, top); row < Math.min(side, top + TAPS); row++) {
      let rowSum = 0;
      for (let tap = firstTap; tap < endTap; tap++) rowSum += weights[tap] * samples[row * side + left + tap];
      sum += weights[TAPS + row - top] * rowSum;
    }
    return sum;
  };
}

/** A square of samples read at (column + dx, row + dy), for shifts under a sample. Beyond its edge it is zero. */
export function shiftSamples(samples: Float32Array, side: number, dx: number, dy: number): Float32Array {
  return shiftAndTranspose(shiftAndTranspose(samples, side, dx), side, dy);
}

function shiftAndTranspose(samples: Float32Array, side: number, shift: number): Float32Array {
  const weights = new Float64Array(TAPS);
  interpolationWeights(shift - Math.floor(shift), weights);
  const shifted = new Float32Array(side * side);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const first = (column + Math.floor(shift) - TAPS_BEFORE) | 0;
      const endTap = Math.min(TAPS, side - first);
      let sum = 0;
      for (let tap = Math.max(0, -first); tap < endTap; tap++) sum += weights[tap] * samples[row * side + first + tap];
      shifted[column * side + row] = sum;
    }
  }
  return shifted;
}
