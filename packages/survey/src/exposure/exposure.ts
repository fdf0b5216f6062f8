import { UserError } from "@skyloom/base";
import type { Wcs } from "@skyloom/sky";
import type { Background } from "../background/background.ts";
import type { ChebyshevField } from "../photo-calib/chebyshev-field.ts";
import type { PhotoCalib } from "../photo-calib/photo-calib.ts";
import type { Psf } from "../psf/psf.ts";
import { type Box, boxContains, copyRegion, describeBox } from "./box.ts";
import type { VisitInfo } from "./visit-info.ts";

/** All that an exposure knows besides its pixels. Positions are in the parent's pixels, so a cut-out shares it. */
export interface ExposureInfo {
  readonly wcs?: Wcs;
  readonly psf?: Psf;
  /** What has been subtracted from the image. */
  readonly background?: Background;
  /** The aperture correction of each kind of flux, by the name of its plugin. */
  readonly apCorr?: Readonly<Record<string, ChebyshevField>>;
  readonly photoCalib?: PhotoCalib;
  readonly visitInfo?: VisitInfo;
  readonly band?: string;
  readonly physicalFilter?: string;
  /** Facts that tasks record, such as `gain` in electrons per count. The values must be JSON. */
  readonly metadata?: Readonly<Record<string, unknown>>;
}

interface ExposureParts extends ExposureInfo {
  readonly width: number;
  readonly height: number;
  readonly x0?: number;
  readonly y0?: number;
  /** Planes are stored row by row, and are not copied. One that is left out is all zero. */
  readonly image?: Float32Array;
  readonly variance?: Float32Array;
  readonly mask?: Uint16Array;
}

/** An image with its variance, mask and calibrations. Pixel (x, y) is at index `(y - y0) * width + (x - x0)`. */
export class Exposure implements Box, ExposureInfo {
  readonly width: number;
  readonly height: number;
  readonly x0: number;
  readonly y0: number;
  readonly image: Float32Array;
  readonly variance: Float32Array;
  /** Bits of `MaskPlane`. */
  readonly mask: Uint16Array;
  readonly wcs?: Wcs;
  readonly psf?: Psf;
  /** What has been subtracted from the image. */
  readonly background?: Background;
  /** The aperture correction of each kind of flux, by the name of its plugin. */
  readonly apCorr?: Readonly<Record<string, ChebyshevField>>;
  readonly photoCalib?: PhotoCalib;
  readonly visitInfo: VisitInfo;
  readonly band?: string;
  readonly physicalFilter?: string;
  readonly metadata: Readonly<Record<string, unknown>>;

  constructor(parts: ExposureParts) {
    const size = parts.width * parts.height;
    this.width = parts.width;
    this.height = parts.height;
    this.x0 = parts.x0 ?? 0;
    this.y0 = parts.y0 ?? 0;
    this.image = parts.image ?? new Float32Array(size);
    this.variance = parts.variance ?? new Float32Array(size);
    this.mask = parts.mask ?? new Uint16Array(size);
    this.wcs = parts.wcs;
    this.psf = parts.psf;
    this.apCorr = parts.apCorr;
    this.background = parts.background;
    this.photoCalib = parts.photoCalib;
    this.visitInfo = parts.visitInfo ?? {};
    this.band = parts.band;
    this.physicalFilter = parts.physicalFilter;
    this.metadata = parts.metadata ?? {};
    for (const plane of ["image", "variance", "mask"] as const) {
      if (this[plane].length !== size) {
        throw new RangeError(`The ${plane} has ${this[plane].length} pixels, not ${this.width} x ${this.height}.`);
      }
    }
    Object.freeze(this);
  }

  get bbox(): Box {
    return { x0: this.x0, y0: this.y0, width: this.width, height: this.height };
  }

  /** An exposure with some parts replaced. It shares the planes that are not. */
  with(changes: Partial<ExposureParts>): Exposure {
    return new Exposure({ ...this, ...changes });
  }

  /** An exposure with its own copy of the pixels. */
  clone(): Exposure {
    return this.with({ image: this.image.slice(), variance: this.variance.slice(), mask: this.mask.slice() });
  }

  /** A copy of the pixels inside `box`, which keep their coordinates. */
  cutout(box: Box): Exposure {
    checkCutout(box, this);
    const { x0, y0, width, height } = box;
    const part = this.with({ x0, y0, width, height, image: undefined, variance: undefined, mask: undefined });
    copyRegion(this.image, this, part.image, box, box);
    copyRegion(this.variance, this, part.variance, box, box);
    copyRegion(this.mask, this, part.mask, box, box);
    return part;
  }
}

export function checkCutout(box: Box, whole: Box): void {
  if (![box.x0, box.y0, box.width, box.height].every(Number.isInteger)) {
    throw new UserError("a bbox needs the whole numbers x0, y0, width and height.");
  }
  if (!boxContains(whole, box)) {
    throw new UserError(`the bbox of ${describeBox(box)} is not inside the image of ${describeBox(whole)}.`);
  }
}
