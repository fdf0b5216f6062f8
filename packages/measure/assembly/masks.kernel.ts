/** Whether any of `count` pixels, a multiple of four, is not finite, lacks a variance, or has a `holeBits` bit. */
export function hasHole(image: usize, variance: usize, mask: usize, count: i32, holeBits: i32): bool {
  const zero = f32x4.splat(0);
  let usable = i32x4.splat(-1);
  let bits = zero;
  for (let offset: usize = 0; offset < usize(count) << 2; offset += 16) {
    const noise = v128.load(variance + offset);
    const finite = f32x4.lt(f32x4.add(f32x4.abs(v128.load(image + offset)), noise), f32x4.splat(f32.POSITIVE_INFINITY));
    usable = v128.and(usable, v128.and(finite, f32x4.gt(noise, zero)));
    bits = v128.or(bits, v128.load16x4_u(mask + (offset >> 1)));
  }
  return !i32x4.all_true(usable) || v128.any_true(v128.and(bits, i32x4.splat(holeBits)));
}

/** Clears `bits` in `count` uint16 values, a multiple of eight, and says whether any was set. */
export function clearBits(mask: usize, count: i32, bits: i32): bool {
  const cleared = i16x8.splat(i16(bits));
  let seen = i16x8.splat(0);
  for (let address = mask; address < mask + (usize(count) << 1); address += 16) {
    seen = v128.or(seen, v128.load(address));
    v128.store(address, v128.andnot(v128.load(address), cleared));
  }
  return v128.any_true(v128.and(seen, cleared));
}
