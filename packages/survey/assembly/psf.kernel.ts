// Evaluates the planes of a Psf. Every array is float32, and rows may be overrun by up to three values.

const TAPS = 8;

/** Sums the planes, weighted by `terms`, over a square window that starts at sample (`left`, `top`). */
export function combinePlanes(
  planes: usize,
  planeSide: i32,
  terms: usize,
  termCount: i32,
  left: i32,
  top: i32,
  side: i32,
  combined: usize,
): void {
  const planeBytes = usize(planeSide * planeSide) << 2;
  for (let row = 0; row < side; row++) {
    const source = planes + (usize((top + row) * planeSide + left) << 2);
    const target = combined + (usize(row * side) << 2);
    for (let offset: usize = 0; offset < usize(side) << 2; offset += 16) {
      let sum = f32x4.splat(0);
      for (let term = 0; term < termCount; term++) {
        const weight = v128.load32_splat(terms + (usize(term) << 2));
        sum = f32x4.add(sum, f32x4.mul(weight, v128.load(source + usize(term) * planeBytes + offset)));
      }
      v128.store(target + offset, sum);
    }
  }
}

/** Interpolates `combined` at every `step`th sample, with eight weights along x and then eight along y. */
export function samplePixels(
  combined: usize,
  side: i32,
  step: i32,
  weights: usize,
  size: i32,
  line: usize,
  pixels: usize,
): void {
  const rowBytes = usize(side) << 2;
  const lowWeights = v128.load(weights);
  const highWeights = v128.load(weights, 16);
  for (let row = 0; row < size; row++) {
    const source = combined + usize(row * step) * rowBytes;
    for (let offset: usize = 0; offset < rowBytes; offset += 16) {
      let sum = f32x4.splat(0);
      for (let tap = 0; tap < TAPS; tap++) {
        const weight = v128.load32_splat(weights + (usize(TAPS + tap) << 2));
        sum = f32x4.add(sum, f32x4.mul(weight, v128.load(source + usize(tap) * rowBytes + offset)));
      }
      v128.store(line + offset, sum);
    }
    for (let column = 0; column < size; column++) {
      const first = line + (usize(column * step) << 2);
      const sum = f32x4.add(f32x4.mul(lowWeights, v128.load(first)), f32x4.mul(highWeights, v128.load(first, 16)));
      const pairs = f32x4.add(sum, v128.shuffle<f32>(sum, sum, 2, 3, 0, 1));
      store<f32>(
        pixels + (usize(row * size + column) << 2),
        f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1),
      );
    }
  }
}
