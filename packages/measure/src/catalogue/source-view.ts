import type { Exposure, Psf } from "@skyloom/survey";
import type { Scene, SceneSource } from "../deblend/scene.ts";
import { type Ellipse, isPositiveDefinite } from "../pixels/ellipse.ts";
import { type FilledPlanes, nearestIndex, type Point } from "../pixels/planes.ts";
import { type Stamp, stampRowStart } from "../pixels/stamp.ts";
import type { MeasuredSource, ReferenceSource } from "../plugins/plugin.ts";
import type { CellReader } from "./sheet.ts";

/** The PSF is fitted out to this many FWHM, beyond which it adds no weight. */
const CORE_FWHM = 2;
/** Every source covers at least this many FWHM, however faint. */
const MIN_EXTENT_FWHM = 1.5;

/** What the plugins see of one row of a scene. */
export class SourceView implements MeasuredSource {
  readonly exposure: Exposure;
  readonly psf: Psf;
  readonly pixels: FilledPlanes;
  readonly reference: ReferenceSource | undefined;
  x: number;
  y: number;
  shape: Ellipse | undefined;
  readonly #source: SceneSource;
  readonly #row: number;
  readonly #read: CellReader;
  #core: Stamp | undefined;

  constructor(scene: Scene, row: number, read: CellReader, reference: ReferenceSource | undefined) {
    this.exposure = scene.exposure;
    this.psf = scene.psf;
    this.pixels = scene.residual;
    this.reference = reference;
    this.#source = scene.sources[row];
    this.#row = row;
    this.#read = read;
    this.x = this.#source.position.x;
    this.y = this.#source.position.y;
  }

  get(column: string): number {
    return this.#read(column, this.#row);
  }

  psfCore(): Stamp {
    this.#core ??= this.psf.computeImage(this.x, this.y, CORE_FWHM * this.psf.fwhmPx + 0.5);
    return this.#core;
  }

  extent(): (Point & { radius: number })[] {
    const least = MIN_EXTENT_FWHM * this.psf.fwhmPx;
    return this.#source.members.map(({ x, y, model }) => {
      return { x, y, radius: Math.max(least, model ? radiusAboveNoise(model, this.pixels) : 0) };
    });
  }

  /** Takes up the position in the centroid slot, if there is one. */
  adoptCentroid(): void {
    const x = this.get("slot_Centroid_x");
    const y = this.get("slot_Centroid_y");
    if (!Number.isFinite(x + y)) return;
    this.x = x;
    this.y = y;
    this.#core = undefined;
  }

  /** Takes up the moments in the shape slot, if they are sound. */
  adoptShape(): void {
    const shape = { xx: this.get("slot_Shape_xx"), yy: this.get("slot_Shape_yy"), xy: this.get("slot_Shape_xy") };
    this.shape = isPositiveDefinite(shape) && this.get("slot_Shape_flag") !== 1 ? shape : undefined;
  }
}

/** How far along either axis a model stays above the noise of a pixel. */
function radiusAboveNoise(model: Stamp, planes: FilledPlanes): number {
  const reach = model.size >> 1;
  const x = model.x0 + reach;
  const y = model.y0 + reach;
  const isAbove = (column: number, row: number): boolean =>
    model.pixels[stampRowStart(model, row) + column] ** 2 >
    (planes.variance[nearestIndex(planes, column, row)] || Infinity);
  let radius = reach;
  while (radius > 0 && !isAbove(x + radius, y) && !isAbove(x, y + radius)) radius--;
  return radius;
}
