import { TangentPlane, type Vector3, type Wcs } from "@skyloom/sky";
import { type Box, boxCenter } from "@skyloom/survey";
import type { Point } from "./pattern/point-grid.ts";

/**
 * The sky's tangent plane at the middle of a frame, as a WCS has it: in units of pixels, and turned to the frame's
 * x axis. Whatever distortion the WCS knows of is gone from it.
 */
export class FramePlane {
  readonly pixelScaleArcsec: number;
  readonly width: number;
  readonly height: number;
  readonly #wcs: Wcs;
  readonly #tangent: TangentPlane;
  /** The x axis's parts toward the east and the north, in pixels for each degree. */
  readonly #axis: Point;

  constructor(wcs: Wcs, bbox: Box) {
    const middle = boxCenter(bbox);
    const [eastByX, eastByY, northByX, northByY] = wcs.jacobianArcsec(middle.x, middle.y);
    const xStepArcsec = Math.hypot(eastByX, northByX);
    this.pixelScaleArcsec = wcs.pixelScaleArcsec(middle.x, middle.y);
    this.width = (bbox.width * xStepArcsec) / this.pixelScaleArcsec;
    this.height = (bbox.height * Math.hypot(eastByY, northByY)) / this.pixelScaleArcsec;
    this.#wcs = wcs;
    this.#tangent = new TangentPlane(wcs.pixelToSky(middle.x, middle.y));
    const factor = 3600 / (xStepArcsec * this.pixelScaleArcsec);
    this.#axis = { x: eastByX * factor, y: northByX * factor };
  }

  fromVector(vector: Vector3): Point {
    const { xi, eta } = this.#tangent.projectVector(vector);
    return { x: this.#axis.x * xi + this.#axis.y * eta, y: this.#axis.x * eta - this.#axis.y * xi };
  }

  fromPixel(x: number, y: number): Point {
    return this.fromVector(this.#wcs.pixelToVector(x, y));
  }
}
