import { Exposure, MaskPlane } from "@skyloom/survey";

/** Artefacts are sought in blocks of 4 x 4 pixels: about the size of a star, and 16 times quicker to compare. */
export const BLOCK_SIZE = 4;

/**
 * A warp's mean in blocks, with the variance of that mean and the union of the masks. Block (0, 0) starts at pixel
 * (0, 0). A block that is not whole has no data.
 */
export function coarsen(warp: Exposure): Exposure {
  const [x0, y0] = [Math.floor(warp.x0 / BLOCK_SIZE), Math.floor(warp.y0 / BLOCK_SIZE)];
  const width = Math.ceil((warp.x0 + warp.width) / BLOCK_SIZE) - x0;
  const height = Math.ceil((warp.y0 + warp.height) / BLOCK_SIZE) - y0;
  const coarse = new Exposure({ x0, y0, width, height, band: warp.band, metadata: warp.metadata });
  coarse.mask.fill(MaskPlane.NO_DATA);
  for (let row = 0; row < height; row++) {
    const y = BLOCK_SIZE * (y0 + row) - warp.y0;
    if (y < 0 || y + BLOCK_SIZE > warp.height) continue;
    for (let column = 0; column < width; column++) {
      const x = BLOCK_SIZE * (x0 + column) - warp.x0;
      if (x >= 0 && x + BLOCK_SIZE <= warp.width) averageBlock(warp, y * warp.width + x, coarse, row * width + column);
    }
  }
  return coarse;
}

function averageBlock(
  { image, variance, mask, width }: Exposure,
  first: number,
  coarse: Exposure,
  block: number,
): void {
  let sum = 0;
  let varianceSum = 0;
  let bits = 0;
  for (let row = 0, i = first; row < BLOCK_SIZE; row++, i += width) {
    sum += image[i] + image[i + 1] + image[i + 2] + image[i + 3];
    varianceSum += variance[i] + variance[i + 1] + variance[i + 2] + variance[i + 3];
    bits |= mask[i] | mask[i + 1] | mask[i + 2] | mask[i + 3];
  }
  if (bits & MaskPlane.NO_DATA) return;
  coarse.image[block] = sum / BLOCK_SIZE ** 2;
  coarse.variance[block] = varianceSum / BLOCK_SIZE ** 4;
  coarse.mask[block] = bits;
}
