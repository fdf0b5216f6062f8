import type { PixelPoint } from "@skyloom/sky";
import {
  type Box,
  boxCenter,
  copyRegion,
  Exposure,
  gridSide,
  growBox,
  oversamplingFor,
  PhotoCalib,
  type Psf,
  type PsfLayout,
  spatialNodes,
  TabulatedPsf,
} from "@skyloom/survey";
import { lanczos, ORDER } from "./lanczos.ts";
import { boxHolds, localJacobian, mappedArea, type PixelMapping } from "./outline.ts";
import { MAX_STEP, resample, subdivisionFor } from "./resample.ts";

/** Resampling changes the PSF flux of a star wider than this, in source pixels, by under 0.3 mmag. */
const MAX_SOFTENED_FWHM_PX = 3.2;

function asTabulated(psf: Psf): TabulatedPsf {
  if (psf instanceof TabulatedPsf) return psf;
  const layout = { bounds: psf.bounds, order: 2, radius: psf.radius, oversampling: oversamplingFor(psf.fwhmPx) };
  return TabulatedPsf.fromProfiles((x, y) => psf.profileAt(x, y), layout);
}

/** Positions in `box` that the frame sees: enough for a polynomial, even if the frame is turned by 45 degrees. */
function probesIn(box: Box, order: number, isSeen: (point: PixelPoint) => boolean): PixelPoint[] {
  const nodes = spatialNodes(box, order);
  if (nodes.every(isSeen)) return nodes;
  const count = 2 * order + 1;
  const fractions = Array.from({ length: count }, (_, index) => (index + 0.5) / count);
  const seen = fractions
    .flatMap((v) => fractions.map((u) => ({ x: box.x0 + u * box.width, y: box.y0 + v * box.height })))
    .filter(isSeen);
  return seen.length > 0 ? seen : [boxCenter(box)];
}

/** A grid of samples as a box whose origin is the star. */
function gridBox(layout: PsfLayout): Box {
  return growBox({ x0: 0, y0: 0, width: 1, height: 1 }, layout.radius * layout.oversampling);
}

/** A star's samples on the output's grid. Each is a mean over the points that an output pixel is made from. */
function resampleStar(
  psf: TabulatedPsf,
  layout: PsfLayout,
  toSource: PixelMapping,
  { x, y }: PixelPoint,
): Float32Array {
  const star = new Exposure(growBox(gridBox(psf), 2 * ORDER));
  copyRegion(psf.samplesAt(toSource(x, y).x, toSource(x, y).y), gridBox(psf), star.image, star, gridBox(psf));
  star.variance.fill(1);

  const [xByX, xByY, yByX, yByY] = localJacobian(toSource, x, y).map((slope) => slope * psf.oversampling);
  const parts = subdivisionFor(mappedArea(toSource, x, y));
  const offsets = Array.from({ length: parts }, (_, index) => (index + 0.5) / parts - 0.5);
  const sum = new Float32Array(gridSide(layout) ** 2);
  for (const [offsetX, offsetY] of offsets.flatMap((v) => offsets.map((u) => [u, v]))) {
    const toSample: PixelMapping = (column, row) => {
      const [dx, dy] = [column / layout.oversampling + offsetX, row / layout.oversampling + offsetY];
      return { x: xByX * dx + xByY * dy, y: yByX * dx + yByY * dy };
    };
    const resampling = { box: gridBox(layout), toSource: toSample, photoCalib: new PhotoCalib(1) };
    const { image } = resample(star, resampling);
    for (let i = 0; i < sum.length; i++) sum[i] += image[i];
  }
  return sum;
}

/** Convolves a square of samples with a kernel along x, and transposes it. Twice does both axes. */
function convolveAndTranspose(samples: Float32Array, side: number, kernel: readonly number[]): Float32Array {
  const reach = (kernel.length - 1) / 2;
  const result = new Float32Array(samples.length);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const last = Math.min(side - 1, column + reach);
      let sum = 0;
      for (let at = Math.max(0, column - reach); at <= last; at++) {
        sum += kernel[at - column + reach] * samples[row * side + at];
      }
      result[column * side + row] = sum;
    }
  }
  return result;
}

/** Resampling softens a barely sampled star a little, and so must soften its model. `step` is in source pixels. */
function soften(samples: Float32Array, side: number, step: number): Float32Array {
  const reach = Math.floor(ORDER / step);
  const kernel = Array.from({ length: 2 * reach + 1 }, (_, index) => lanczos((index - reach) * step));
  return convolveAndTranspose(convolveAndTranspose(samples, side, kernel), side, kernel);
}

/** The PSF of a frame that covers `frame`, as it is after resampling on to `box`. */
export function warpPsf(model: Psf, frame: Box, box: Box, toSource: PixelMapping): TabulatedPsf {
  const psf = asTabulated(model);
  const pixelSize = Math.sqrt(mappedArea(toSource, boxCenter(box).x, boxCenter(box).y));
  const layout = {
    bounds: box,
    order: psf.order,
    radius: Math.max(2, Math.round(psf.radius / pixelSize)),
    oversampling: Math.ceil((psf.oversampling * pixelSize) / MAX_STEP),
  };
  const isSoftened = psf.fwhmPx < MAX_SOFTENED_FWHM_PX;
  const samples = probesIn(box, psf.order, ({ x, y }) => boxHolds(frame, toSource(x, y))).map((probe) => {
    const image = resampleStar(psf, layout, toSource, probe);
    return { ...probe, image: isSoftened ? soften(image, gridSide(layout), pixelSize / layout.oversampling) : image };
  });
  return TabulatedPsf.fromImages(samples, layout);
}
