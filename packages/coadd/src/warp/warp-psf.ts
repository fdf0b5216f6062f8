import type { PixelPoint } from "@skyloom/sky";
import {
  type Box,
  boxCenter,
  gridSide,
  oversamplingFor,
  type Psf,
  type PsfLayout,
  TabulatedPsf,
  tabulate,
} from "@skyloom/survey";
import { lanczos, ORDER } from "./lanczos.ts";
import { boxHolds, localJacobian, mappedArea, type PixelMapping } from "./outline.ts";
import { subdivisionFor } from "./resample.ts";

/** The order of spatial variation that is kept of a model that does not state its own. */
const DEFAULT_ORDER = 2;
/** A model with samples further apart than this, in source pixels, is too smooth for resampling to change. */
const MAX_SOFTENED_STEP = 0.75;

/** An even grid of positions in `box` that the frame sees: enough for a polynomial even if it is turned by 45 degrees. */
function probesIn(box: Box, order: number, isSeen: (point: PixelPoint) => boolean): PixelPoint[] {
  const count = 2 * order + 1;
  const fractions = Array.from({ length: count }, (_, index) => (index + 0.5) / count);
  const grid = fractions.flatMap((v) =>
    fractions.map((u) => ({ x: box.x0 + u * box.width, y: box.y0 + v * box.height })),
  );
  const seen = grid.filter(isSeen);
  return seen.length > 0 ? seen : [boxCenter(box)];
}

/** Convolves a square of samples with a kernel along x, and transposes it. Twice does both axes. */
function convolveAndTranspose(samples: Float32Array, side: number, kernel: readonly number[]): Float32Array {
  const reach = (kernel.length - 1) / 2;
  const result = new Float32Array(samples.length);
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      let sum = 0;
      const end = Math.min(side - 1, column + reach);
      for (let at = Math.max(0, column - reach); at <= end; at++)
        sum += kernel[at - column + reach] * samples[row * side + at];
      result[column * side + row] = sum;
    }
  }
  return result;
}

/** Resampling softens a barely sampled star a little, and so must soften its model. `step` is in source pixels. */
function soften(samples: Float32Array, layout: PsfLayout, step: number): Float32Array {
  if (step > MAX_SOFTENED_STEP) return samples;
  const reach = Math.floor(ORDER / step);
  const kernel = Array.from({ length: 2 * reach + 1 }, (_, index) => lanczos((index - reach) * step));
  return convolveAndTranspose(convolveAndTranspose(samples, gridSide(layout), kernel), gridSide(layout), kernel);
}

/** The PSF of a frame that covers `frame`, as it is after resampling on to `box`. */
export function warpPsf(psf: Psf, frame: Box, box: Box, toSource: PixelMapping): TabulatedPsf {
  const area = mappedArea(toSource, boxCenter(box).x, boxCenter(box).y);
  const layout = {
    bounds: box,
    order: psf instanceof TabulatedPsf ? psf.order : DEFAULT_ORDER,
    radius: Math.max(2, Math.round(psf.radius / Math.sqrt(area))),
    oversampling: oversamplingFor(psf.fwhmPx / Math.sqrt(area)),
  };
  const parts = subdivisionFor(area);
  const offsets = Array.from({ length: parts }, (_, index) => (index + 0.5) / parts - 0.5);
  const samples = probesIn(box, layout.order, ({ x, y }) => boxHolds(frame, toSource(x, y))).map(({ x, y }) => {
    const [xByX, xByY, yByX, yByY] = localJacobian(toSource, x, y);
    const profile = psf.profileAt(toSource(x, y).x, toSource(x, y).y);
    const image = tabulate(layout, (dx, dy) => {
      let sum = 0;
      for (const v of offsets) {
        for (const u of offsets) sum += profile(xByX * (dx + u) + xByY * (dy + v), yByX * (dx + u) + yByY * (dy + v));
      }
      return sum;
    });
    return { x, y, image: soften(image, layout, Math.sqrt(area) / layout.oversampling) };
  });
  return TabulatedPsf.fromImages(samples, layout);
}
