// Each function works on one row of float32 pixels, four at a time. Those that only map a row may run past its end.

/** Subtracts `level`, and says whether every pixel was finite and below `ceiling`. */
export function subtractLevel(row: usize, width: i32, level: f32, ceiling: f32): bool {
  let isPlain = i32x4.splat(-1);
  // The lanes past the end must pass the test.
  v128.store(row + (usize(width) << 2), f32x4.splat(-f32.MAX_VALUE));
  for (let at = row; at < row + (usize(width) << 2); at += 16) {
    const values = v128.load(at);
    const isNumber = f32x4.gt(values, f32x4.splat(f32.NEGATIVE_INFINITY));
    isPlain = v128.and(isPlain, v128.and(isNumber, f32x4.lt(values, f32x4.splat(ceiling))));
    v128.store(at, f32x4.sub(values, f32x4.splat(level)));
  }
  return i32x4.all_true(isPlain);
}

export function subtractScaled(row: usize, other: usize, width: i32, scale: f32): void {
  for (let offset: usize = 0; offset < usize(width) << 2; offset += 16) {
    const scaled = f32x4.mul(f32x4.splat(scale), v128.load(other + offset));
    v128.store(row + offset, f32x4.sub(v128.load(row + offset), scaled));
  }
}

/** A response that is not positive counts as 1. */
function loadResponse(at: usize): v128 {
  const response = v128.load(at);
  return v128.bitselect(response, f32x4.splat(1), f32x4.gt(response, f32x4.splat(0)));
}

export function divideByResponse(row: usize, flat: usize, width: i32): void {
  for (let offset: usize = 0; offset < usize(width) << 2; offset += 16) {
    v128.store(row + offset, f32x4.div(v128.load(row + offset), loadResponse(flat + offset)));
  }
}

/** Replaces corrected pixels by their variances. */
export function toVariance(
  row: usize,
  flat: usize,
  dark: usize,
  width: i32,
  darkScale: f32,
  perCount: f32,
  floor: f32,
  minimum: f32,
  relativeVariance: f32,
): void {
  for (let offset: usize = 0; offset < usize(width) << 2; offset += 16) {
    const values = v128.load(row + offset);
    const response = loadResponse(flat + offset);
    const current = f32x4.mul(f32x4.splat(darkScale), v128.load(dark + offset));
    const counts = f32x4.add(f32x4.mul(values, response), current);
    const photonAndRead = f32x4.add(f32x4.mul(counts, f32x4.splat(perCount)), f32x4.splat(floor));
    const own = f32x4.div(f32x4.pmax(f32x4.splat(minimum), photonAndRead), f32x4.mul(response, response));
    const ofFlat = f32x4.mul(f32x4.mul(values, values), f32x4.splat(relativeVariance));
    v128.store(row + offset, f32x4.add(own, ofFlat));
  }
}

/** Appends `first` plus the position of each set bit to a list of `count` int32 columns, and gives the new count. */
function listLanes(columns: usize, count: i32, lanes: i32, first: i32, width: i32): i32 {
  let listed = count;
  for (let left = lanes; left !== 0 && first + ctz(left) < width; left &= left - 1) {
    store<i32>(columns + (usize(listed++) << 2), first + ctz(left));
  }
  return listed;
}

/** Lists the columns whose pixels exceed their thresholds. */
export function listAbove(row: usize, thresholds: usize, width: i32, columns: usize): i32 {
  let count = 0;
  for (let x = 0; x < width; x += 4) {
    const offset = usize(x) << 2;
    const lanes = i32x4.bitmask(f32x4.gt(v128.load(row + offset), v128.load(thresholds + offset)));
    if (lanes !== 0) count = listLanes(columns, count, lanes, x, width);
  }
  return count;
}

/** Lists the columns of a row of uint16 that have any of `bits`. */
export function listMasked(mask: usize, width: i32, bits: i32, columns: usize): i32 {
  let count = 0;
  for (let x = 0; x < width; x += 8) {
    const masked = v128.and(v128.load(mask + (usize(x) << 1)), i16x8.splat(i16(bits)));
    const lanes = i16x8.bitmask(i16x8.ne(masked, i16x8.splat(0)));
    if (lanes !== 0) count = listLanes(columns, count, lanes, x, width);
  }
  return count;
}
