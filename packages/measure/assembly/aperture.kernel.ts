/** The area of a quarter circle between its axis and a parallel line at `offset`. */
function stripArea(offset: f64, radius: f64): f64 {
  const t = min(abs(offset), radius);
  return (t * sqrt(radius * radius - t * t) + radius * radius * Math.asin(t / radius)) / 2;
}

/**
 * The signed areas that a circle shares with the rectangles from its centre to two corners, at `x` and each of `ys`.
 * If a corner is outside, its two strips cover the whole quadrant, so they share their sum less the quadrant.
 */
function cornerAreas(x: f64, ys: v128, stripX: f64, stripsLessQuadrant: v128, roomAcross: v128): v128 {
  const rectangles = f64x2.mul(f64x2.splat(x), ys);
  const signs = v128.and(rectangles, i64x2.splat(i64.MIN_VALUE));
  const clipped = v128.xor(f64x2.add(f64x2.splat(stripX), stripsLessQuadrant), signs);
  return v128.bitselect(rectangles, clipped, f64x2.le(f64x2.splat(x * x), roomAcross));
}

/** Adds a run of float32 values to two float64 lanes. */
function addRun(lanes: v128, first: usize, count: i32): v128 {
  const end = first + (usize(count) << 2);
  let sum = lanes;
  let address = first;
  for (; address + 16 <= end; address += 16) {
    const low = f64x2.promote_low_f32x4(v128.load64_zero(address));
    sum = f64x2.add(sum, f64x2.add(low, f64x2.promote_low_f32x4(v128.load64_zero(address, 8))));
  }
  for (; address < end; address += 4) sum = f64x2.add(sum, f64x2.promote_low_f32x4(v128.load32_zero(address)));
  return sum;
}

/**
 * Sums a float32 image over a circle at (x, y), each pixel weighted by its exact overlap, and its variance by the
 * square of that. Writes the two sums as float64. `strips` is room for `width` + 1 float64.
 */
export function sumCircle(
  image: usize,
  variance: usize,
  width: i32,
  height: i32,
  x: f64,
  y: f64,
  radius: f64,
  strips: usize,
  sums: usize,
): void {
  const left = max(0, i32(ceil(x - radius - 0.5)));
  const right = min(width - 1, i32(floor(x + radius + 0.5)));
  const top = max(0, i32(ceil(y - radius - 0.5)));
  const bottom = min(height - 1, i32(floor(y + radius + 0.5)));
  for (let edge = left; edge <= right + 1; edge++)
    store<f64>(strips + (usize(edge) << 3), stripArea(f64(edge) - 0.5 - x, radius));
  const quadrant = (Math.PI / 4) * radius * radius;
  let wholeFlux = f64x2.splat(0);
  let wholeNoise = f64x2.splat(0);
  let flux: f64 = 0;
  let noise: f64 = 0;
  let stripBelow = stripArea(f64(top) - 0.5 - y, radius);
  for (let row = top; row <= bottom; row++) {
    const above = f64(row) - 0.5 - y;
    const below = above + 1;
    const stripAbove = stripBelow;
    stripBelow = stripArea(below, radius);
    const ys = f64x2(above, below);
    const rowStrips = f64x2(stripAbove - quadrant, stripBelow - quadrant);
    const roomAcross = f64x2.sub(f64x2.splat(radius * radius), f64x2.mul(ys, ys));
    const nearest = max(0, max(above, -below));
    const farthest = max(below, -above);
    const touched = sqrt(max(0, radius * radius - nearest * nearest)) + 0.5;
    const covered = sqrt(max(0, radius * radius - farthest * farthest)) - 0.5;
    const last = min(right, i32(floor(x + touched)));
    const firstWhole = i32(ceil(x - covered));
    const lastWhole = min(last, i32(floor(x + covered)));
    let column = max(left, i32(ceil(x - touched)));
    while (column <= last) {
      const offset = usize(row * width + column) << 2;
      if (column >= firstWhole && column <= lastWhole) {
        wholeFlux = addRun(wholeFlux, image + offset, lastWhole - column + 1);
        wholeNoise = addRun(wholeNoise, variance + offset, lastWhole - column + 1);
        column = lastWhole + 1;
        continue;
      }
      const strip = strips + (usize(column) << 3);
      const near = cornerAreas(f64(column) - 0.5 - x, ys, load<f64>(strip), rowStrips, roomAcross);
      const across = f64x2.sub(
        cornerAreas(f64(column) + 0.5 - x, ys, load<f64>(strip, 8), rowStrips, roomAcross),
        near,
      );
      const overlap = f64x2.extract_lane(across, 1) - f64x2.extract_lane(across, 0);
      flux += overlap * f64(load<f32>(image + offset));
      noise += overlap * overlap * f64(load<f32>(variance + offset));
      column++;
    }
  }
  store<f64>(sums, flux + f64x2.extract_lane(wholeFlux, 0) + f64x2.extract_lane(wholeFlux, 1));
  store<f64>(sums, noise + f64x2.extract_lane(wholeNoise, 0) + f64x2.extract_lane(wholeNoise, 1), 8);
}
