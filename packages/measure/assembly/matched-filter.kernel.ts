// Rows are float32, and have room for a whole number of blocks of sixteen values.

/** Zeroes both rows wherever either is not finite, the variance is negative, or the uint16 mask has `holeBits`. */
export function clearHoles(image: usize, variance: usize, mask: usize, width: i32, holeBits: i32): void {
  const zero = f32x4.splat(0);
  for (let offset: usize = 0; offset < usize(width) << 2; offset += 16) {
    const value = v128.load(image + offset);
    const noise = v128.load(variance + offset);
    const finite = f32x4.lt(f32x4.add(f32x4.abs(value), noise), f32x4.splat(f32.POSITIVE_INFINITY));
    const unmasked = i32x4.eq(v128.and(v128.load16x4_u(mask + (offset >> 1)), i32x4.splat(holeBits)), zero);
    const usable = v128.and(v128.and(finite, unmasked), f32x4.ge(noise, zero));
    v128.store(image + offset, v128.and(usable, value));
    v128.store(variance + offset, v128.and(usable, noise));
  }
}

/**
 * Sums 2 `radius` + 1 rows with symmetric weights, of which the first is the middle row's. `rows` holds their
 * addresses, so the same loop smooths down columns, and along a row when they are one value apart.
 */
export function foldRows(rows: usize, weights: usize, radius: i32, width: i32, target: usize): void {
  const middle = rows + (usize(radius) << 2);
  for (let offset: usize = 0; offset < usize(width) << 2; offset += 64) {
    const centre = load<usize>(middle) + offset;
    let weight = v128.load32_splat(weights);
    let a = f32x4.mul(weight, v128.load(centre));
    let b = f32x4.mul(weight, v128.load(centre, 16));
    let c = f32x4.mul(weight, v128.load(centre, 32));
    let d = f32x4.mul(weight, v128.load(centre, 48));
    for (let tap: usize = 4; tap <= usize(radius) << 2; tap += 4) {
      const before = load<usize>(middle - tap) + offset;
      const after = load<usize>(middle + tap) + offset;
      weight = v128.load32_splat(weights + tap);
      a = f32x4.add(a, f32x4.mul(weight, f32x4.add(v128.load(before), v128.load(after))));
      b = f32x4.add(b, f32x4.mul(weight, f32x4.add(v128.load(before, 16), v128.load(after, 16))));
      c = f32x4.add(c, f32x4.mul(weight, f32x4.add(v128.load(before, 32), v128.load(after, 32))));
      d = f32x4.add(d, f32x4.mul(weight, f32x4.add(v128.load(before, 48), v128.load(after, 48))));
    }
    v128.store(target + offset, a);
    v128.store(target + offset, b, 16);
    v128.store(target + offset, c, 32);
    v128.store(target + offset, d, 48);
  }
}

/** Writes the first and last int32 column of each run of values above `threshold` sigma, and counts the runs. */
export function findRuns(signal: usize, variance: usize, width: i32, threshold: f32, runs: usize): i32 {
  const zero = f32x4.splat(0);
  let edges = 0;
  for (let x = 0; x < width; x += 4) {
    const noise = v128.load(variance + (usize(x) << 2));
    const limit = f32x4.mul(f32x4.splat(threshold), f32x4.sqrt(noise));
    const above = i32x4.bitmask(v128.and(f32x4.gt(v128.load(signal + (usize(x) << 2)), limit), f32x4.gt(noise, zero)));
    if (above === (edges & 1) * 15) continue;
    for (let lane = 0; lane < 4 && x + lane < width; lane++) {
      const inRun = edges & 1;
      if (((above >> lane) & 1) !== inRun) store<i32>(runs + (usize(edges++) << 2), x + lane - inRun);
    }
  }
  if (edges & 1) store<i32>(runs + (usize(edges++) << 2), width - 1);
  return edges >> 1;
}
