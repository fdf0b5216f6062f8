/** A Gaussian is drawn out to this squared distance in sigmas, where it is a millionth of its peak. */
const MAX_SQUARE: f32 = 27.6;

/** Two to the power of each lane, to a part in a hundred thousand, for powers from -100 to 0. */
function exp2(power: v128): v128 {
  const whole = f32x4.nearest(power);
  const part = f32x4.sub(power, whole);
  let series = f32x4.add(f32x4.splat(0.009618129), f32x4.mul(part, f32x4.splat(0.001333356)));
  series = f32x4.add(f32x4.splat(0.05550411), f32x4.mul(part, series));
  series = f32x4.add(f32x4.splat(0.2402265), f32x4.mul(part, series));
  series = f32x4.add(f32x4.splat(f32(Math.LN2)), f32x4.mul(part, series));
  series = f32x4.add(f32x4.splat(1), f32x4.mul(part, series));
  // Adding 1.5 times 2^23 leaves a whole number in the low bits, from where a shift makes it the exponent.
  return i32x4.add(series, i32x4.shl(f32x4.add(whole, f32x4.splat(12582912)), 23));
}

/** Adds a Gaussian with the given flux and moments, centred at (x, y), to a square of float32 pixels. */
export function addGaussian(pixels: usize, size: i32, x: f32, y: f32, flux: f32, xx: f32, yy: f32, xy: f32): void {
  const rowVariance = xx - (xy * xy) / yy;
  const peak = f32x4.splat(flux / (f32(2 * Math.PI) * sqrt(rowVariance * yy)));
  const toPower = f32(-0.5 * Math.LOG2E);
  const reach = sqrt(MAX_SQUARE * yy);
  for (let row = max(0, i32(ceil(y - reach))); row <= min(size - 1, i32(floor(y + reach))); row++) {
    const dy = f32(row) - y;
    const middle = x + (dy * xy) / yy;
    const halfChord = sqrt(max<f32>(0, MAX_SQUARE - (dy * dy) / yy) * rowVariance);
    const last = min(size - 1, i32(floor(middle + halfChord)));
    const rowPower = f32x4.splat((toPower * dy * dy) / yy);
    for (let column = max(0, i32(ceil(middle - halfChord))); column <= last; column += 4) {
      const columns = f32x4.add(f32x4.splat(f32(column)), f32x4(0, 1, 2, 3));
      const dx = f32x4.sub(columns, f32x4.splat(middle));
      const power = f32x4.add(rowPower, f32x4.mul(f32x4.splat(toPower / rowVariance), f32x4.mul(dx, dx)));
      const value = v128.and(f32x4.mul(peak, exp2(power)), f32x4.le(columns, f32x4.splat(f32(last))));
      const address = pixels + (usize(row * size + column) << 2);
      v128.store(address, f32x4.add(v128.load(address), value));
    }
  }
}
