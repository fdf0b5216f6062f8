import { UserError } from "@skyloom/base";
import { clamp, termCount } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";
import { addScaled, fitPlanes, type PsfLayout, type PsfSample } from "./fit-planes.ts";
import { Psf, type PsfImage } from "./psf.ts";
import { createRenderer, type PsfRenderer } from "./renderer.ts";
import { gridSide, interpolateSamples, oversamplingFor, type PsfProfile, tabulate } from "./sample-grid.ts";
import { spatialNodes, spatialTerms } from "./spatial-basis.ts";

export interface TabulatedPsfJson extends PsfLayout {
  readonly kind: "tabulated";
  /** At the centre of the bounds. For people to read: the model does not depend on it. */
  readonly fwhmPx: number;
  /** One grid of samples for each Chebyshev term, as little-endian float32 in base64. */
  readonly planes: readonly string[];
}

/**
 * An effective PSF (Anderson and King 2000): the share of a star's flux that falls in a whole pixel, tabulated
 * against the pixel's offset from the star. Each sample is a Chebyshev polynomial in the star's position.
 */
export class TabulatedPsf extends Psf implements PsfLayout {
  readonly radius: number;
  readonly oversampling: number;
  readonly bounds: Box;
  readonly order: number;
  readonly #planes: readonly Float32Array[];
  readonly #terms: Float64Array;
  #render: PsfRenderer | undefined;

  private constructor({ radius, oversampling, bounds, order }: PsfLayout, planes: readonly Float32Array[]) {
    super();
    this.radius = radius;
    this.oversampling = oversampling;
    this.bounds = { x0: bounds.x0, y0: bounds.y0, width: bounds.width, height: bounds.height };
    this.order = order;
    this.#planes = planes;
    this.#terms = new Float64Array(planes.length);
  }

  /** A round Gaussian that is the same everywhere. The width is as seen in the pixels. */
  static gaussian(sigmaPx: number): TabulatedPsf {
    if (!(sigmaPx >= 0.3 && sigmaPx <= 100)) {
      throw new UserError(`a Gaussian PSF cannot have a sigma of ${sigmaPx} pixels.`, { hint: "Use 0.3 to 100." });
    }
    const grid = { radius: Math.ceil(5 * sigmaPx) + 1, oversampling: oversamplingFor(2 * sigmaPx) };
    const layout = { ...grid, order: 0, bounds: { x0: 0, y0: 0, width: 1, height: 1 } };
    return TabulatedPsf.fromProfiles(() => (dx, dy) => Math.exp(-(dx * dx + dy * dy) / (2 * sigmaPx ** 2)), layout);
  }

  /**
   * The smooth fit to images at positions, each scaled to unit flux. The order drops if the positions cannot fix it.
   */
  static fromImages(samples: readonly PsfSample[], layout: PsfLayout): TabulatedPsf {
    const { order, planes } = fitPlanes(samples, layout);
    return new TabulatedPsf({ ...layout, order }, planes);
  }

  /** The smooth fit to a function that gives the profile at any position within the bounds. */
  static fromProfiles(profileAt: (x: number, y: number) => PsfProfile, layout: PsfLayout): TabulatedPsf {
    const nodes = spatialNodes(layout.bounds, layout.order);
    const samples = nodes.map(({ x, y }) => ({ x, y, image: tabulate(layout, profileAt(x, y)) }));
    return TabulatedPsf.fromImages(samples, layout);
  }

  static fromJSON(json: TabulatedPsfJson): TabulatedPsf {
    const planes = json.planes.map((text) => new Float32Array(Uint8Array.from(Buffer.from(text, "base64")).buffer));
    if (planes.length !== termCount(json.order) || planes.some((plane) => plane.length !== gridSide(json) ** 2)) {
      throw new UserError("the stored PSF is damaged: its samples do not fill its grid.", { hint: "Make it again." });
    }
    return new TabulatedPsf(json, planes);
  }

  toJSON(): TabulatedPsfJson {
    const { fwhmPx, radius, oversampling, bounds, order } = this;
    const planes = this.#planes.map((plane) => Buffer.from(plane.buffer).toString("base64"));
    return { kind: "tabulated", fwhmPx, radius, oversampling, bounds, order, planes };
  }

  computeImage(x: number, y: number, radius: number = this.radius): PsfImage {
    this.#render ??= createRenderer(this, this.#planes);
    const reach = clamp(Math.ceil(radius), 0, this.radius) | 0;
    const column = Math.round(x);
    const row = Math.round(y);
    if (!Number.isFinite(column + row)) throw new UserError(`there is no PSF at (${x}, ${y}).`);
    const terms = spatialTerms(this.bounds, this.order, x, y, this.#terms);
    const pixels = this.#render(terms, x - column, y - row, reach).slice();
    return { x0: (column - reach) | 0, y0: (row - reach) | 0, size: 2 * reach + 1, pixels };
  }

  /** The model's own samples for a star at a position: what `fromImages` takes. */
  samplesAt(x: number, y: number): Float32Array {
    const terms = spatialTerms(this.bounds, this.order, x, y, this.#terms);
    const samples = new Float32Array(gridSide(this) ** 2);
    for (let term = 0; term < terms.length; term++) addScaled(samples, this.#planes[term], terms[term]);
    return samples;
  }

  profileAt(x: number, y: number): PsfProfile {
    return interpolateSamples(this, this.samplesAt(x, y));
  }
}
