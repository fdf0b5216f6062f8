// Resampling with a separable kernel of 8 x 8 taps. The weights of the eight taps are tabulated for each phase.

const TAPS_BEFORE = 3;
const TAPS_AFTER = 4;
const PHASE_BYTES: usize = 32;

let image: usize = 0;
let variance: usize = 0;
let mask: usize = 0;
let width: i32 = 0;
let height: i32 = 0;
/** The pixels from one row of the source to the next. */
let stride: usize = 0;
let weights: usize = 0;
let phases: f64 = 0;
let outImage: usize = 0;
let outVariance: usize = 0;
let outMask: usize = 0;
let noData: i32 = 0;

export function setSource(
  imageAt: usize,
  varianceAt: usize,
  maskAt: usize,
  columns: i32,
  rows: i32,
  rowStride: usize,
): void {
  image = imageAt;
  variance = varianceAt;
  mask = maskAt;
  width = columns;
  height = rows;
  stride = rowStride;
}

/** Makes every pixel of the source finite. One that was not, or that has no positive variance, has no data. */
export function fillHoles(noDataBit: u16): void {
  for (let pixel: usize = 0; pixel < stride * height; pixel++) {
    const spread = load<f32>(variance + pixel * 4);
    const bits = load<u16>(mask + pixel * 2);
    const isSound = abs(load<f32>(image + pixel * 4)) < Infinity && spread > 0 && spread < Infinity;
    if (isSound && (bits & noDataBit) === 0) continue;
    store<f32>(image + pixel * 4, 0);
    store<f32>(variance + pixel * 4, 0);
    store<u16>(mask + pixel * 2, bits | noDataBit);
  }
}

export function setWeights(tableAt: usize, phaseCount: f64): void {
  weights = tableAt;
  phases = phaseCount;
}

export function setOutput(imageAt: usize, varianceAt: usize, maskAt: usize, noDataBit: i32): void {
  outImage = imageAt;
  outVariance = varianceAt;
  outMask = maskAt;
  noData = noDataBit;
}

function interpolateImage(corner: usize, weightsX: usize, weightsY: usize): f32 {
  const rowBytes = stride * 4;
  let left = f32x4.splat(0);
  let right = f32x4.splat(0);
  let row = corner;
  for (let offset: usize = 0; offset < PHASE_BYTES; offset += 8) {
    const first = v128.load32_splat(weightsY + offset);
    const second = v128.load32_splat(weightsY + offset, 4);
    const next = row + rowBytes;
    left = f32x4.add(left, f32x4.add(f32x4.mul(v128.load(row), first), f32x4.mul(v128.load(next), second)));
    right = f32x4.add(right, f32x4.add(f32x4.mul(v128.load(row, 16), first), f32x4.mul(v128.load(next, 16), second)));
    row = next + rowBytes;
  }
  const sum = f32x4.add(f32x4.mul(left, v128.load(weightsX)), f32x4.mul(right, v128.load(weightsX, 16)));
  const pairs = f32x4.add(sum, f32x4.shuffle(sum, sum, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

function interpolateVariance(pixel: usize, fractionX: f32, fractionY: f32): f32 {
  const lower = variance + pixel * 4;
  const upper = lower + stride * 4;
  const below = load<f32>(lower) + fractionX * (load<f32>(lower, 4) - load<f32>(lower));
  const above = load<f32>(upper) + fractionX * (load<f32>(upper, 4) - load<f32>(upper));
  return below + fractionY * (above - below);
}

function unionOfMasks(pixel: usize): u32 {
  const pairs = load<u32>(mask + pixel * 2) | load<u32>(mask + (pixel + stride) * 2);
  return pairs | (pairs >> 16);
}

/**
 * Fills `count` output pixels from `start` on. The source position and the flux scale are linear along them, and
 * each covers `area` source pixels.
 */
export function warpRun(
  start: i32,
  count: i32,
  firstX: f64,
  firstY: f64,
  firstScale: f64,
  stepX: f64,
  stepY: f64,
  stepScale: f64,
  area: f32,
): void {
  const limitX = <f64>(width - TAPS_AFTER);
  const limitY = <f64>(height - TAPS_AFTER);
  const toCorner = (stride + 1) * TAPS_BEFORE;
  for (let i = 0; i < count; i++) {
    const out = <usize>(start + i);
    const x = firstX + stepX * i;
    const y = firstY + stepY * i;
    if (!(x >= TAPS_BEFORE && y >= TAPS_BEFORE && x < limitX && y < limitY)) {
      store<f32>(outImage + out * 4, 0);
      store<f32>(outVariance + out * 4, Infinity);
      store<u16>(outMask + out * 2, noData);
      continue;
    }
    const column = <i32>x;
    const row = <i32>y;
    const fractionX = x - column;
    const fractionY = y - row;
    const pixel = <usize>row * stride + column;
    const weightsX = weights + <usize>(<i32>(fractionX * phases + 0.5)) * PHASE_BYTES;
    const weightsY = weights + <usize>(<i32>(fractionY * phases + 0.5)) * PHASE_BYTES;
    const scale = <f32>(firstScale + stepScale * i);
    const value = inline.always(interpolateImage(image + (pixel - toCorner) * 4, weightsX, weightsY));
    const spread = inline.always(interpolateVariance(pixel, <f32>fractionX, <f32>fractionY));
    store<f32>(outImage + out * 4, value * scale * area);
    store<f32>(outVariance + out * 4, spread * scale * scale * area);
    store<u16>(outMask + out * 2, inline.always(unionOfMasks(pixel)));
  }
}
