// Resampling with a separable kernel of 8 x 8 taps. The weights of the eight taps are tabulated for each phase.

const TAPS_BEFORE = 3;
const TAPS = 8;
const PHASE_BITS = 11;
const PHASE_BYTES: u32 = 32;
const PHASE_WIDTH: f32 = 1 / f32(1 << PHASE_BITS);
/** Positions are whole numbers of this part of a pixel, so that the pixel and the phase are fields of bits. */
const UNITS_PER_PIXEL: f64 = 4294967296;
const HALF_PHASE: i64 = 1 << (31 - PHASE_BITS);

let sourceImage: usize = 0;
let sourceVariance: usize = 0;
let sourceMask: usize = 0;
let weights: usize = 0;
let outImage: usize = 0;
let outVariance: usize = 0;
let outMask: usize = 0;
let noData: u16 = 0;
let width: i32 = 0;
let height: i32 = 0;

export function setArrays(
  image: usize,
  variance: usize,
  mask: usize,
  table: usize,
  toImage: usize,
  toVariance: usize,
  toMask: usize,
  noDataBit: u16,
): void {
  sourceImage = image;
  sourceVariance = variance;
  sourceMask = mask;
  weights = table;
  outImage = toImage;
  outVariance = toVariance;
  outMask = toMask;
  noData = noDataBit;
}

/** Takes the source that has been copied in. A pixel that is not finite, or has no positive variance, has no data. */
export function prepareSource(columns: i32, rows: i32): void {
  width = columns;
  height = rows;
  const zero = f32x4.splat(0);
  const noDataBits = i32x4.splat(noData);
  for (let pixel: usize = 0; pixel < usize(columns * rows); pixel += 4) {
    const value = v128.load(sourceImage + pixel * 4);
    const variance = v128.load(sourceVariance + pixel * 4);
    const bits = v128.load16x4_u(sourceMask + pixel * 2);
    const isNumber = f32x4.lt(f32x4.add(f32x4.abs(value), variance), f32x4.splat(f32.POSITIVE_INFINITY));
    const isSound = v128.and(v128.and(isNumber, f32x4.gt(variance, zero)), i32x4.eq(v128.and(bits, noDataBits), zero));
    if (i32x4.all_true(isSound)) continue;
    const marked = v128.or(bits, v128.andnot(noDataBits, isSound));
    v128.store(sourceImage + pixel * 4, v128.and(value, isSound));
    v128.store(sourceVariance + pixel * 4, v128.and(variance, isSound));
    v128.store64_lane(sourceMask + pixel * 2, i16x8.narrow_i32x4_u(marked, marked), 0);
  }
}

/** Two rows of eight pixels, each weighted along x and then by its own weight, as four partial sums. */
function twoRows(row: usize, rowBytes: usize, left: v128, right: v128, weightsY: usize): v128 {
  const next = row + rowBytes;
  const first = f32x4.add(f32x4.mul(v128.load(row), left), f32x4.mul(v128.load(row, 16), right));
  const second = f32x4.add(f32x4.mul(v128.load(next), left), f32x4.mul(v128.load(next, 16), right));
  return f32x4.add(f32x4.mul(first, v128.load32_splat(weightsY)), f32x4.mul(second, v128.load32_splat(weightsY, 4)));
}

function interpolateImage(corner: usize, rowBytes: usize, weightsX: usize, weightsY: usize): f32 {
  const left = v128.load(weightsX);
  const right = v128.load(weightsX, 16);
  const a = inline.always(twoRows(corner, rowBytes, left, right, weightsY));
  const b = inline.always(twoRows(corner + 2 * rowBytes, rowBytes, left, right, weightsY + 8));
  const c = inline.always(twoRows(corner + 4 * rowBytes, rowBytes, left, right, weightsY + 16));
  const d = inline.always(twoRows(corner + 6 * rowBytes, rowBytes, left, right, weightsY + 24));
  const sum = f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
  const pairs = f32x4.add(sum, f32x4.shuffle(sum, sum, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

function interpolateVariance(lower: usize, rowBytes: usize, phaseX: u32, phaseY: u32): f32 {
  const below = v128.load64_zero(lower);
  const rise = f32x4.sub(v128.load64_zero(lower + rowBytes), below);
  const pair = f32x4.add(below, f32x4.mul(rise, f32x4.splat(f32(i32(phaseY)) * PHASE_WIDTH)));
  const left = f32x4.extract_lane(pair, 0);
  return left + (f32x4.extract_lane(pair, 1) - left) * (f32(i32(phaseX)) * PHASE_WIDTH);
}

/**
 * Fills `count` output pixels from `start` on. The source position and the flux scale are linear along them, and
 * each covers `area` source pixels. The variance is bilinear, and the mask is the union of the four nearest.
 */
export function warpRun(
  start: usize,
  count: usize,
  firstX: f64,
  firstY: f64,
  firstScale: f32,
  stepX: f64,
  stepY: f64,
  stepScale: f32,
  area: f32,
): void {
  const rowBytes = usize(width) * 4;
  const corner = sourceImage - (rowBytes + 4) * TAPS_BEFORE;
  const columns = u32(max(0, width - TAPS + 1));
  const rows = u32(max(0, height - TAPS + 1));
  const unitsX = i64(stepX * UNITS_PER_PIXEL);
  const unitsY = i64(stepY * UNITS_PER_PIXEL);
  let x = i64(firstX * UNITS_PER_PIXEL) + HALF_PHASE;
  let y = i64(firstY * UNITS_PER_PIXEL) + HALF_PHASE;
  let scale = firstScale;
  for (let out = start; out < start + count; out++, x += unitsX, y += unitsY, scale += stepScale) {
    const column = u32(x >> 32);
    const row = u32(y >> 32);
    if (column - TAPS_BEFORE >= columns || row - TAPS_BEFORE >= rows) {
      store<f32>(outImage + out * 4, 0);
      store<f32>(outVariance + out * 4, f32.POSITIVE_INFINITY);
      store<u16>(outMask + out * 2, noData);
      continue;
    }
    const phaseX = u32(x) >> (32 - PHASE_BITS);
    const phaseY = u32(y) >> (32 - PHASE_BITS);
    const offset = usize(row) * rowBytes + column * 4;
    const weightsX = weights + phaseX * PHASE_BYTES;
    const value = inline.always(interpolateImage(corner + offset, rowBytes, weightsX, weights + phaseY * PHASE_BYTES));
    const variance = inline.always(interpolateVariance(sourceVariance + offset, rowBytes, phaseX, phaseY));
    const bitPairs = load<u32>(sourceMask + offset / 2) | load<u32>(sourceMask + (offset + rowBytes) / 2);
    store<f32>(outImage + out * 4, value * scale * area);
    store<f32>(outVariance + out * 4, variance * scale * scale * area);
    store<u16>(outMask + out * 2, bitPairs | (bitPairs >> 16));
  }
}
