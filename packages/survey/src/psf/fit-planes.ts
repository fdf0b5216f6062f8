import { UserError } from "@skyloom/base";
import { termCount } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";
import { gridSide, type SampleGrid } from "./sample-grid.ts";
import { influenceOf, supportedOrder } from "./spatial-basis.ts";

/** The PSF at one position, on a sample grid. Its scale does not matter. */
export interface PsfSample {
  readonly x: number;
  readonly y: number;
  readonly image: ArrayLike<number>;
}

export interface PsfLayout extends SampleGrid {
  readonly bounds: Box;
  /** The order of the polynomial by which each sample varies over `bounds`. */
  readonly order: number;
}

/** The most that the fit may magnify the variance of a sample, anywhere within the bounds. */
const MAX_LEVERAGE = 100;

/**
 * Fits each grid sample with a polynomial in position, of the highest order up to the layout's that the positions
 * fix.
 */
export function fitPlanes(samples: readonly PsfSample[], layout: PsfLayout): { order: number; planes: Float32Array[] } {
  const length = gridSide(layout) ** 2;
  if (samples.length === 0) throw new UserError("a PSF cannot be made from no images.", { hint: "Give at least one." });
  const order = supportedOrder(samples, layout.bounds, layout.order, MAX_LEVERAGE);
  const influenceAt = influenceOf(samples, layout.bounds, order);
  const count = termCount(order);
  const planes = Array.from({ length: count }, () => new Float32Array(length));
  for (const { x, y, image } of samples) {
    const flux = totalOf(image) / layout.oversampling ** 2;
    if (image.length !== length || !(flux > 0 && Number.isFinite(flux))) {
      throw new UserError(`the PSF image at (${x}, ${y}) has ${image.length} samples and a flux of ${flux}.`, {
        hint: `Give ${length} finite samples with a positive sum.`,
      });
    }
    const influence = influenceAt(x, y);
    for (let term = 0; term < count; term++) addScaled(planes[term], image, influence[term] / flux);
  }
  return { order, planes };
}

function totalOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function addScaled(target: Float32Array, source: ArrayLike<number>, scale: number): void {
  for (let i = 0; i < target.length; i++) target[i] += scale * source[i];
}
