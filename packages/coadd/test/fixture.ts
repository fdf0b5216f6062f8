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
