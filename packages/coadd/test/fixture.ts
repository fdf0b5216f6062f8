import { TangentPlane, Wcs } from "@skyloom/sky";
import { magnitudeToNanojansky } from "@skyloom/survey";

export const center = { ra: 0.001, dec: -45 };

/** A square of pixels about the centre, with north up. */
export function targetOf(size: number, pixelScaleArcsec = 0.4) {
  const pixel = { x: 1000 + (size - 1) / 2, y: -70 + (size - 1) / 2 };
  return {
    wcs: Wcs.fromPointing({ center, pixel, pixelScaleArcsec }),
    box: { x0: 1000, y0: -70, width: size, height: size },
  };
}

/** Stars on a slightly irregular square grid about the centre. */
export function starGrid(side: number, spacingArcsec: number, magOf: (index: number) => number) {
  const plane = new TangentPlane(center);
  const offsetDeg = (step: number, jitter: number) => ((step - (side - 1) / 2) * spacingArcsec + jitter) / 3600;
  return Array.from({ length: side * side }, (_, index) => ({
    id: BigInt(index),
    ...plane.deproject(offsetDeg(index % side, Math.sin(index)), offsetDeg(Math.floor(index / side), Math.cos(index))),
    mag: { r: magOf(index) },
  }));
}

export const fluxOf = (star) => magnitudeToNanojansky(star.mag.r);

/** The sum, its variance and the centroid of the pixels within `radius` of a position. */
export function aperture(exposure, { x, y }, radius: number) {
  let [sum, variance, sumX, sumY] = [0, 0, 0, 0];
  for (let row = Math.ceil(y - radius); row <= y + radius; row++) {
    for (let column = Math.ceil(x - radius); column <= x + radius; column++) {
      if (Math.hypot(column - x, row - y) > radius) continue;
      const index = (row - exposure.y0) * exposure.width + column - exposure.x0;
      sum += exposure.image[index];
      variance += exposure.variance[index];
      sumX += exposure.image[index] * column;
      sumY += exposure.image[index] * row;
    }
  }
  return { sum, variance, x: sumX / sum, y: sumY / sum };
}

/** The least-squares amplitude of the exposure's PSF at a position. */
export function psfFlux(exposure, { x, y }) {
  const { x0, y0, size, pixels } = exposure.psf.computeImage(x, y, 15);
  let [product, square] = [0, 0];
  pixels.forEach((model, i) => {
    const index = (y0 + Math.floor(i / size) - exposure.y0) * exposure.width + x0 + (i % size) - exposure.x0;
    product += model * exposure.image[index];
    square += model * model;
  });
  return product / square;
}
