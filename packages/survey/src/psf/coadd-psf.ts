import { termCount } from "@skyloom/numeric";
import type { Box } from "../exposure/box.ts";
import { ChebyshevField, type ChebyshevFieldJson } from "../photo-calib/chebyshev-field.ts";
import { addScaled, fitPlanes } from "./fit-planes.ts";
import { Psf, type PsfImage } from "./psf.ts";
import { createRenderer, type PsfRenderer } from "./renderer.ts";
import { gridSide, interpolateSamples, type PsfProfile, type SampleGrid, tabulate } from "./sample-grid.ts";
import { spatialNodes, spatialTerms } from "./spatial-basis.ts";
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
export class CoaddPsf extends Psf implements SampleGrid {
  readonly radius: number;
  readonly oversampling: number;
  readonly bounds: Box;
  readonly inputs: readonly CoaddPsfInput[];
  #planes: Float32Array[] | undefined;
  #render: PsfRenderer | undefined;

  constructor({ x0, y0, width, height }: Box, inputs: readonly CoaddPsfInput[]) {
    super();
    this.bounds = { x0, y0, width, height };
    this.inputs = inputs;
    this.radius = Math.max(...inputs.map(({ psf }) => psf.radius));
    this.oversampling = Math.max(...inputs.map(({ psf }) => psf.oversampling));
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
    this.#render ??= createRenderer(this, this.#commonPlanes());
    const reach = Math.min(Math.max(Math.ceil(radius), 0), this.radius);
    const [column, row] = [Math.round(x), Math.round(y)];
    const pixels = this.#render(this.#termsAt(x, y), x - column, y - row, reach).slice();
    return { x0: column - reach, y0: row - reach, size: 2 * reach + 1, pixels };
  }

  profileAt(x: number, y: number): PsfProfile {
    const planes = this.#commonPlanes();
    const samples = new Float32Array(gridSide(this) ** 2);
    for (const [index, term] of this.#termsAt(x, y).entries()) if (term !== 0) addScaled(samples, planes[index], term);
    return interpolateSamples(this, samples);
  }

  #inputsOrAll(x: number, y: number): readonly CoaddPsfInput[] {
    const used = this.inputsAt(x, y);
    return used.length > 0 ? used : this.inputs;
  }

  /** Every input's planes, one after another, on one grid. */
  #commonPlanes(): Float32Array[] {
    const { radius, oversampling } = this;
    this.#planes ??= this.inputs.flatMap(({ psf }) => {
      const { bounds, order } = psf;
      const samples = spatialNodes(bounds, order).map(({ x, y }) => ({
        x,
        y,
        image: tabulate(this, psf.profileAt(x, y)),
      }));
      return fitPlanes(samples, { radius, oversampling, bounds, order }).planes;
    });
    return this.#planes;
  }

  /** The share of each plane at a position. A frame gives a star the flux that its own PSF fit would measure. */
  #termsAt(x: number, y: number): Float64Array {
    const used = new Set(this.#inputsOrAll(x, y));
    const terms = new Float64Array(this.#commonPlanes().length);
    let [start, total] = [0, 0];
    for (const input of this.inputs) {
      const { bounds, order } = input.psf;
      if (used.has(input)) {
        const share = input.weight * responseOf(input, PSF_FLUX, x, y);
        for (const [index, term] of spatialTerms(bounds, order, x, y).entries()) terms[start + index] = share * term;
        total += share;
      }
      start += termCount(order);
    }
    return terms.map((term) => term / total);
  }
}
