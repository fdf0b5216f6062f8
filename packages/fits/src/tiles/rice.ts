import { damagedTile, paddedView } from "./bit-reader.ts";

/** By bytes in a pixel: the bits of a block's code, and the split that means "not compressed". */
const CODING = new Map([
  [1, { codeBits: 3, verbatimSplit: 6 }],
  [2, { codeBits: 4, verbatimSplit: 14 }],
  [4, { codeBits: 5, verbatimSplit: 25 }],
]);

/** A 32-bit read that starts at any bit holds at least this many real bits. */
const WINDOW_BITS = 25;

const windowAt = (view: DataView, position: number): number => view.getInt32(position >>> 3) << (position & 7);

function bitsAt(view: DataView, position: number, count: number): number {
  if (count <= WINDOW_BITS) return windowAt(view, position) >>> (32 - count);
  return (bitsAt(view, position, count - 16) << 16) | bitsAt(view, position + count - 16, 16);
}

/** Differences are stored as 0, -1, 1, -2 and so on. */
const unfold = (code: number): number => (code >>> 1) ^ -(code & 1);

/** Fills `pixels` from `first` to `end`, and gives the position of the next bit. */
// biome-ignore format: the hot loop takes plain numbers, which stay in registers
function decodeBlock(
  view: DataView, start: number, endBit: number, split: number, previous: number,
  pixels: Int32Array, first: number, end: number,
): number {
  const lowMask = (1 << split) - 1;
  let position = start;
  let pixel = previous;
  for (let i = first; i < end && position <= endBit; i++) {
    const window = windowAt(view, position);
    let zeros = Math.clz32(window);
    const length = zeros + 1 + split;
    let low = (window >> (32 - length)) & lowMask;
    if (length > WINDOW_BITS) {
      for (zeros = 0; windowAt(view, position + zeros) === 0; ) zeros += WINDOW_BITS;
      zeros += Math.clz32(windowAt(view, position + zeros));
      low = bitsAt(view, position + zeros + 1, split) & lowMask;
    }
    pixel = (pixel + unfold((zeros << split) | low)) | 0;
    pixels[i] = pixel;
    position += zeros + 1 + split;
  }
  return position;
}

/**
 * Rice decoding (FITS standard 4.0, section 10.4.1). Each difference between neighbours is a run of zeros, a one, and
 * `split` low bits; each block of pixels chooses its own split.
 */
export function decodeRice(bytes: Uint8Array, count: number, pixelBytes: number, blockSize: number): Int32Array {
  const coding = CODING.get(pixelBytes);
  if (!coding || !(blockSize >= 1)) throw damagedTile(`Rice has no BYTEPIX ${pixelBytes} with BLOCKSIZE ${blockSize}`);
  const view = paddedView(bytes);
  const endBit = bytes.length * 8;
  const pixelBits = pixelBytes * 8;
  const pixels = new Int32Array(count);
  let pixel = bitsAt(view, 0, pixelBits) | 0;
  let position = pixelBits;
  for (let i = 0; i < count && position <= endBit; ) {
    const blockEnd = Math.min(count, i + blockSize);
    const split = bitsAt(view, position, coding.codeBits) - 1;
    position += coding.codeBits;
    if (split < 0) {
      while (i < blockEnd) pixels[i++] = pixel;
    } else if (split === coding.verbatimSplit) {
      for (; i < blockEnd && position <= endBit; position += pixelBits) {
        pixel = (pixel + unfold(bitsAt(view, position, pixelBits))) | 0;
        pixels[i++] = pixel;
      }
    } else {
      position = decodeBlock(view, position, endBit, split, pixel, pixels, i, blockEnd);
      i = blockEnd;
      pixel = pixels[i - 1];
    }
    if (i < count && position >= endBit) position = endBit + 1;
  }
  if (position > endBit) throw damagedTile("it ends early");
  return wrapToPixelSize(pixels, pixelBytes);
}

/** The differences were taken modulo the pixel's range. Bytes are unsigned, and shorts signed. */
function wrapToPixelSize(pixels: Int32Array, pixelBytes: number): Int32Array {
  if (pixelBytes < 4) pixels.set(pixelBytes === 1 ? new Uint8Array(pixels) : new Int16Array(pixels));
  return pixels;
}
