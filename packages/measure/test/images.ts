import { Random } from "@skyloom/base";
import { Exposure, TabulatedPsf } from "@skyloom/survey";
import { MeasurementTask, SourceDeblendTask, SourceDetectionTask } from "../src/index.ts";

export const SIGMA = 1.5;

/** Gaussian noise about zero, with its true variance and a Gaussian PSF. */
export function noiseImage({ width = 128, height = width, noise = 10, seed = 1, ...parts } = {}) {
  const random = new Random(seed);
  const image = new Float32Array(width * height).map(() => random.normal(0, noise));
  const variance = new Float32Array(width * height).fill(noise ** 2);
  return new Exposure({ width, height, image, variance, psf: TabulatedPsf.gaussian(SIGMA), ...parts });
}

/** Calls `visit(index, x, y)` for every pixel. */
export function eachPixel({ x0, y0, width, height }, visit) {
  for (let i = 0; i < width * height; i++) visit(i, x0 + (i % width), y0 + Math.floor(i / width));
}

/** Adds a Gaussian, by default a star, sampled at the pixels' centres. */
export function addGaussian(exposure, { x, y, flux, xx = SIGMA ** 2, yy = xx, xy = 0 }) {
  const determinant = xx * yy - xy * xy;
  eachPixel(exposure, (i, column, row) => {
    const square = (yy * (column - x) ** 2 - 2 * xy * (column - x) * (row - y) + xx * (row - y) ** 2) / determinant;
    if (square < 60) exposure.image[i] += (flux * Math.exp(-square / 2)) / (2 * Math.PI * Math.sqrt(determinant));
  });
}

/** Detects, deblends and measures an exposure that has its PSF and no sky. */
export function catalogueOf(exposure, { deblend = {}, measurement = {}, idBase = 0n } = {}) {
  const { footprints } = new SourceDetectionTask().run(exposure);
  const scene = new SourceDeblendTask({ config: deblend }).run(exposure, footprints, { idBase });
  return new MeasurementTask({ config: measurement }).run(scene).sources;
}

/** The row of the single source that is nearest to a point. */
export function sourceAt(sources, { x, y }) {
  const distance = (row) => Math.hypot(row.base_SdssCentroid_x - x, row.base_SdssCentroid_y - y);
  const singles = sources.rows().filter((row) => row.detect_isPrimary);
  return singles.sort((a, b) => distance(a) - distance(b))[0];
}
