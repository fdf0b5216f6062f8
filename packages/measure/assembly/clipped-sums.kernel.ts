function total(lanes: v128): f64 {
  const low = f64(f32x4.extract_lane(lanes, 0)) + f64(f32x4.extract_lane(lanes, 1));
  return low + f64(f32x4.extract_lane(lanes, 2)) + f64(f32x4.extract_lane(lanes, 3));
}

/**
 * Sums over the float32 pixels of a box that lie within `reach` of `centre` and have none of `ignored` in their
 * uint16 mask. Writes five float64: the count, the sum and sum of squares about `centre`, and the sums of x and y.
 */
export function clippedSums(
  pixels: usize,
  mask: usize,
  stride: i32,
  width: i32,
  height: i32,
  ignored: i32,
  centre: f32,
  reach: f32,
  sums: usize,
): void {
  const zero = f32x4.splat(0);
  memory.fill(sums, 0, 40);
  for (let y = 0; y < height; y++) {
    let xs = f32x4(0, 1, 2, 3);
    let count = zero;
    let sum = zero;
    let squares = zero;
    let sumX = zero;
    for (let x = 0; x < width; x += 4) {
      const index = usize(y * stride + x);
      const deviation = f32x4.sub(v128.load(pixels + (index << 2)), f32x4.splat(centre));
      const unmasked = i32x4.eq(v128.and(v128.load16x4_u(mask + (index << 1)), i32x4.splat(ignored)), zero);
      const inside = v128.and(unmasked, f32x4.lt(xs, f32x4.splat(f32(width))));
      const kept = v128.and(inside, f32x4.le(f32x4.abs(deviation), f32x4.splat(reach)));
      const value = v128.and(kept, deviation);
      count = f32x4.add(count, v128.and(kept, f32x4.splat(1)));
      sum = f32x4.add(sum, value);
      squares = f32x4.add(squares, f32x4.mul(value, value));
      sumX = f32x4.add(sumX, v128.and(kept, xs));
      xs = f32x4.add(xs, f32x4.splat(4));
    }
    store<f64>(sums, load<f64>(sums) + total(count));
    store<f64>(sums, load<f64>(sums, 8) + total(sum), 8);
    store<f64>(sums, load<f64>(sums, 16) + total(squares), 16);
    store<f64>(sums, load<f64>(sums, 24) + total(sumX), 24);
    store<f64>(sums, load<f64>(sums, 32) + total(count) * f64(y), 32);
  }
}
