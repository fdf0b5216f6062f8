import { type Box, boxCenter } from "../exposure/box.ts";
import { fullWidthAtHalfMaximum } from "./half-maximum.ts";
import type { PsfProfile } from "./sample-grid.ts";

/** A star of unit flux, as a square of pixels whose first is at (x0, y0). The pixels are the caller's own. */
export interface PsfImage {
  readonly x0: number;
  readonly y0: number;
  readonly size: number;
  readonly pixels: Float32Array;
}

export interface PsfJson {
  readonly kind: string;
  readonly fwhmPx: number;
}

/** A point-spread function that varies over a frame. Positions are in the pixels of the parent frame. */
export abstract class Psf {
  /** How far the model reaches from a star along each axis, in pixels. */
  abstract readonly radius: number;
  /** The region that it describes. */
  abstract readonly bounds: Box;
  #centralFwhmPx: number | undefined;

  /** A star at a position, out to `radius` pixels from the pixel that holds it, but not beyond the model's radius. */
  abstract computeImage(x: number, y: number, radius?: number): PsfImage;

  /** A star at a position, as a function of the offset from it. */
  abstract profileAt(x: number, y: number): PsfProfile;

  abstract toJSON(): PsfJson;

  /** The full width at half maximum at the centre of the bounds. */
  get fwhmPx(): number {
    const { x, y } = boxCenter(this.bounds);
    this.#centralFwhmPx ??= this.fwhmAt(x, y);
    return this.#centralFwhmPx;
  }

  /** The full width at half maximum, in pixels, of a star at a position. */
  fwhmAt(x: number, y: number): number {
    return fullWidthAtHalfMaximum(this.profileAt(x, y), this.radius);
  }
}
