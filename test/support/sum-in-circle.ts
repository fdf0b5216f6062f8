/** The sum, its variance, the centroid and the mask bits of the pixels within `radius` of a position. */
export function sumInCircle(exposure, { x, y }, radius: number) {
  let [sum, variance, sumX, sumY, bits] = [0, 0, 0, 0, 0];
  for (let row = Math.ceil(y - radius); row <= y + radius; row++) {
    for (let column = Math.ceil(x - radius); column <= x + radius; column++) {
      if (Math.hypot(column - x, row - y) > radius) continue;
      const index = (row - exposure.y0) * exposure.width + column - exposure.x0;
      sum += exposure.image[index];
      variance += exposure.variance[index];
      bits |= exposure.mask[index];
      sumX += exposure.image[index] * column;
      sumY += exposure.image[index] * row;
    }
  }
  return { sum, variance, bits, x: sumX / sum, y: sumY / sum };
}
