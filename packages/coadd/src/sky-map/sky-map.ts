import { canonicalText, sha256, UserError } from "@skyloom/base";
import { RAD_PER_ARCSEC, type SkyPoint, Wcs } from "@skyloom/sky";
import { type Box, growBox } from "@skyloom/survey";
import { Rings } from "./rings.ts";

/** A tract's pixels are this much wider than its inner region, which is curved on them. */
export const TRACT_OVER_INNER = 1.1;
/** Object ids have 8 bits for the patch and 31 for the tract. */
export const MAX_PATCHES_PER_SIDE = 15;
const MAX_TRACTS = 2 ** 31;
/** Past this, the inner region would curve off the tract's pixels. */
const MAX_INNER_RAD = 0.5;

/** All that defines a sky map. */
export interface SkyMapGeometry {
  /** The centre of tract 0. */
  readonly center: SkyPoint;
  readonly pixelScaleArcsec: number;
  /** The side of a patch's inner region, in pixels. */
  readonly patchSize: number;
  /** How far a patch's outer region reaches beyond its inner one, in pixels. */
  readonly patchBorder: number;
  readonly patchesPerSide: number;
}

export interface Patch {
  readonly tract: number;
  /** `cellY * patchesPerSide + cellX`. */
  readonly id: number;
  readonly cellX: number;
  readonly cellY: number;
  /** The tract's. */
  readonly wcs: Wcs;
  /** The pixels that belong to this patch alone. */
  readonly innerBox: Box;
  /** The pixels of its images. */
  readonly outerBox: Box;
}

/**
 * Tracts that cover the whole sky, each a tangent projection divided into square patches. Every point is in the inner
 * region of exactly one tract and, within that, of exactly one patch.
 */
export class SkyMap {
  readonly geometry: SkyMapGeometry;
  /** The value of the `skymap` dimension. It follows from the geometry. */
  readonly name: string;
  readonly #rings: Rings;

  constructor({ center, pixelScaleArcsec, patchSize, patchBorder, patchesPerSide }: SkyMapGeometry) {
    this.geometry = { center, pixelScaleArcsec, patchSize, patchBorder, patchesPerSide };
    this.name = `rings-${sha256(canonicalText(this.geometry)).slice(0, 8)}`;
    const sideArcsec = patchesPerSide * patchSize * pixelScaleArcsec;
    const innerRad = Math.min(MAX_INNER_RAD, (2 * Math.atan((sideArcsec * RAD_PER_ARCSEC) / 2)) / TRACT_OVER_INNER);
    if (!((4.1 * Math.PI) / innerRad ** 2 < MAX_TRACTS)) {
      throw new UserError(`tracts of ${sideArcsec.toPrecision(3)} arcsec are too many to number.`, {
        hint: "Raise makeSkyMap:patchSize or makeSkyMap:patchesPerSide, for tracts of 20 arcsec or more.",
      });
    }
    this.#rings = new Rings(center, innerRad);
  }

  get tractCount(): number {
    return this.#rings.cellCount;
  }

  /** The tract whose inner region holds a point. */
  findTract(point: SkyPoint): number {
    return this.#rings.cellOf(point);
  }

  /** The patch whose inner region holds a point, in the tract that does. */
  findPatch(point: SkyPoint): Patch {
    const { patchSize, patchesPerSide } = this.geometry;
    const tract = this.findTract(point);
    const { x, y } = this.tractWcs(tract).skyToPixel(point.ra, point.dec);
    return this.patch(tract, Math.floor((y + 0.5) / patchSize) * patchesPerSide + Math.floor((x + 0.5) / patchSize));
  }

  tractWcs(tract: number): Wcs {
    if (!(Number.isInteger(tract) && tract >= 0 && tract < this.tractCount)) {
      throw new UserError(`the sky map has no tract ${tract}.`, { hint: `They run from 0 to ${this.tractCount - 1}.` });
    }
    const { patchSize, patchesPerSide, pixelScaleArcsec } = this.geometry;
    const middle = (patchesPerSide * patchSize - 1) / 2;
    const place = tract === 0 ? { center: this.geometry.center } : this.#rings.placeOf(tract);
    return Wcs.fromPointing({ ...place, pixel: { x: middle, y: middle }, pixelScaleArcsec });
  }

  patch(tract: number, id: number): Patch {
    const { patchSize, patchBorder, patchesPerSide } = this.geometry;
    if (!(Number.isInteger(id) && id >= 0 && id < patchesPerSide ** 2)) {
      throw new UserError(`a tract has no patch ${id}.`, { hint: `They run from 0 to ${patchesPerSide ** 2 - 1}.` });
    }
    const cellX = id % patchesPerSide;
    const cellY = Math.floor(id / patchesPerSide);
    const innerBox = { x0: cellX * patchSize, y0: cellY * patchSize, width: patchSize, height: patchSize };
    return { tract, id, cellX, cellY, wcs: this.tractWcs(tract), innerBox, outerBox: growBox(innerBox, patchBorder) };
  }

  patchesOf(tract: number): Patch[] {
    return Array.from({ length: this.geometry.patchesPerSide ** 2 }, (_, id) => this.patch(tract, id));
  }

  toJSON(): SkyMapGeometry & { name: string } {
    return { name: this.name, ...this.geometry };
  }
}
