import { clamp } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";
import { ChebyshevField, type ChebyshevFieldJson } from "../photo-calib/chebyshev-field.ts";
import { Psf, type PsfImage } from "./psf.ts";
import type { PsfProfile } from "./sample-grid.ts";
import { TabulatedPsf, type TabulatedPsfJson } from "./tabulated-psf.ts";

const PSF_FLUX = "base_PsfFlux";

/** One frame of a coadd. All is in the coadd's pixels. */
export interface CoaddPsfInput<Model = TabulatedPsf, Field = ChebyshevField> {
  readonly psf: Model;
  readonly weight: number;
  /** The polygon that the frame covers. */
  readonly outline: readonly { readonly x: number; readonly y: number }[];
  /** Where it was left out as an artefact: y, first x and last x of each run of pixels, by rising y. */
  readonly clippedSpans: readonly number[];
  /** Its aperture corrections, by flux plugin. */
  readonly apCorr: Readonly<Record<string, Field>>;
}

export interface CoaddPsfJson {
  readonly kind: "coadd";
  readonly fwhmPx: number;
  readonly bounds: Box;
  readonly inputs: readonly CoaddPsfInput<TabulatedPsfJson, ChebyshevFieldJson>[];
}

function isInside(outline: CoaddPsfInput["outline"], x: number, y: number): boolean {
  let inside = false;
  for (let i = 0; i < outline.length; i++) {
    const [from, to] = [outline[i], outline[(i + 1) % outline.length]];
    if (from.y > y === to.y > y) continue;
    if (x < from.x + ((y - from.y) * (to.x - from.x)) / (to.y - from.y)) inside = !inside;
  }
  return inside;
}

function isInSpans(spans: readonly number[], column: number, row: number): boolean {
  for (let i = 0; i < spans.length && spans[i] <= row; i += 3) {
    if (spans[i] === row && spans[i + 1] <= column && column <= spans[i + 2]) return true;
  }
  return false;
}

const mapFields = <A, B>(fields: Readonly<Record<string, A>>, convert: (field: A) => B): Record<string, B> =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, convert(field)]));

/** How much of its calibration flux a plugin measures in one input, before the aperture correction. */
const responseOf = ({ apCorr }: CoaddPsfInput, plugin: string, x: number, y: number): number =>
  1 / (apCorr[plugin]?.evaluate(x, y) ?? 1);

/** The weighted mean of the PSFs of the frames that cover each point (Jee and Tyson 2011). It jumps at their edges. */
export class CoaddPsf extends Psf {
  readonly radius: number;
  readonly bounds: Box;
  readonly inputs: readonly CoaddPsfInput[];

  constructor({ x0, y0, width, height }: Box, inputs: readonly CoaddPsfInput[]) {
    super();
    this.bounds = { x0, y0, width, height };
    this.inputs = inputs;
    this.radius = Math.max(...inputs.map(({ psf }) => psf.radius));
  }

  static fromJSON({ bounds, inputs }: CoaddPsfJson): CoaddPsf {
    const revived = inputs.map((input) => ({
      ...input,
      psf: TabulatedPsf.fromJSON(input.psf),
      apCorr: mapFields(input.apCorr, ChebyshevField.fromJSON),
    }));
    return new CoaddPsf(bounds, revived);
  }

  toJSON(): CoaddPsfJson {
    const inputs = this.inputs.map((input) => ({
      ...input,
      psf: input.psf.toJSON(),
      apCorr: mapFields(input.apCorr, (field) => field.toJSON()),
    }));
    return { kind: "coadd", fwhmPx: this.fwhmPx, bounds: this.bounds, inputs };
  }

  /** The frames that the coadd is made of at a position. There are none where it has no data. */
  inputsAt(x: number, y: number): CoaddPsfInput[] {
    const covering = this.inputs.filter(({ outline }) => isInside(outline, x, y));
    const kept = covering.filter(({ clippedSpans }) => !isInSpans(clippedSpans, Math.round(x), Math.round(y)));
    return kept.length > 0 ? kept : covering;
  }

  /** The aperture correction of a flux plugin that follows from those of the frames. */
  apCorrAt(plugin: string, x: number, y: number): number {
    let [weights, responses] = [0, 0];
    for (const input of this.#inputsOrAll(x, y)) {
      weights += input.weight;
      responses += input.weight * responseOf(input, plugin, x, y);
    }
    return weights / responses;
  }

  computeImage(x: number, y: number, radius: number = this.radius): PsfImage {
    const reach = clamp(Math.ceil(radius), 0, this.radius);
    const size = 2 * reach + 1;
    const pixels = new Float32Array(size * size);
    for (const { psf, share } of this.#sharesAt(x, y)) {
      const part = psf.computeImage(x, y, reach);
      const inset = (size - part.size) / 2;
      for (let row = 0, from = 0; row < part.size; row++) {
        const rowStart = (row + inset) * size + inset;
        for (let column = 0; column < part.size; column++) pixels[rowStart + column] += share * part.pixels[from++];
      }
    }
    return { x0: Math.round(x) - reach, y0: Math.round(y) - reach, size, pixels };
  }

  profileAt(x: number, y: number): PsfProfile {
    const parts = this.#sharesAt(x, y).map(({ psf, share }) => ({ profile: psf.profileAt(x, y), share }));
    return (dx, dy) => parts.reduce((sum, { profile, share }) => sum + share * profile(dx, dy), 0);
  }

  #inputsOrAll(x: number, y: number): readonly CoaddPsfInput[] {
    const used = this.inputsAt(x, y);
    return used.length > 0 ? used : this.inputs;
  }

  /** Each frame's part of a star's light. A frame gives the star the flux that its own PSF fit would measure. */
  #sharesAt(x: number, y: number): { psf: TabulatedPsf; share: number }[] {
    const inputs = this.#inputsOrAll(x, y);
    const lights = inputs.map((input) => input.weight * responseOf(input, PSF_FLUX, x, y));
    const total = lights.reduce((sum, light) => sum + light);
    return inputs.map(({ psf }, index) => ({ psf, share: lights[index] / total }));
  }
}
