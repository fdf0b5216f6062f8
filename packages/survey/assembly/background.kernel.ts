/** Adds four consecutive rows of `knots`, weighted by a, b, c and d, to a row of pixels. All are float32. */
export function addSplineRow(pixels: usize, knots: usize, width: i32, a: f32, b: f32, c: f32, d: f32): void {
  const rowBytes = usize(width) << 2;
  for (let offset: usize = 0; offset < rowBytes; offset += 16) {
    const first = knots + offset;
    const near = f32x4.add(
      f32x4.mul(f32x4.splat(a), v128.load(first)),
      f32x4.mul(f32x4.splat(b), v128.load(first + rowBytes)),
    );
    const far = f32x4.add(
      f32x4.mul(f32x4.splat(c), v128.load(first + 2 * rowBytes)),
      f32x4.mul(f32x4.splat(d), v128.load(first + 3 * rowBytes)),
    );
    v128.store(pixels + offset, f32x4.add(v128.load(pixels + offset), f32x4.add(near, far)));
  }
}
