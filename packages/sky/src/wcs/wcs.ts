import { UserError } from "@skyloom/base";
import { ConvexPolygon } from "../sphere/convex-polygon.ts";
import { precess } from "../sphere/precession.ts";
import { TangentPlane } from "../sphere/tangent-plane.ts";
import { RAD_PER_DEG, type SkyPoint, toSkyPoint, toVector, type Vector3 } from "../sphere/vector.ts";
import { determinant, invert, type Matrix2, transform, type WcsDefinition } from "./definition.ts";
import { type Distortion, sipDistortion, tpvDistortion, undistort } from "./distortion.ts";
import { Projection } from "./projection.ts";
import { type HeaderCards, readWcsHeader } from "./read-header.ts";
import { writeWcsHeader } from "./write-header.ts";

/** 0-based, with (0, 0) at the centre of the first pixel. */
export interface PixelPoint {
  readonly x: number;
  readonly y: number;
}

/** A rectangle of pixels whose first is (x0, y0), or else (0, 0). */
interface PixelBox {
  readonly x0?: number;
  readonly y0?: number;
  readonly width: number;
  readonly height: number;
}

export interface Pointing {
  readonly center: SkyPoint;
  /** The pixel that sees `center`. */
  readonly pixel: PixelPoint;
  readonly pixelScaleArcsec: number;
  /** The position angle of the y axis, east of north. */
  readonly rotationDeg?: number;
  /** With north up, east is to the left unless the image is mirrored. */
  readonly mirrored?: boolean;
}

/** Distortion bends a frame's edges, so its outline is sampled along them. */
const OUTLINE_STEPS = 4;

function checkDefinition({ projection, crval, crpix, cd, sip, tpv }: WcsDefinition): void {
  const refuse = (reason: string): never => {
    throw new UserError(`the WCS cannot be used: ${reason}.`, { hint: "Mend its header cards." });
  };
  if (projection !== "TAN" && projection !== "SIN") refuse(`its projection is ${projection}, not TAN or SIN`);
  if (![...crval, ...crpix, ...cd].every(Number.isFinite)) refuse("CRVAL, CRPIX or CD is not finite");
  if (Math.abs(crval[1]) > 90) refuse(`its reference Dec is ${crval[1]} degrees`);
  if (determinant(cd) === 0) refuse("its CD matrix is singular");
  if (tpv && (sip || projection !== "TAN")) refuse("TPV goes with neither SIP nor SIN");
}

function deepFreeze<T>(value: T): T {
  if (typeof value === "object" && value !== null) Object.values(value).forEach(deepFreeze);
  return Object.freeze(value);
}

/** An immutable map between 0-based pixels and the sky, in degrees. */
export class Wcs {
  readonly definition: WcsDefinition;
  readonly #projection: Projection;
  readonly #inverseCd: Matrix2;
  readonly #pixelSizeDeg: number;
  readonly #sip: Distortion | undefined;
  readonly #tpv: Distortion | undefined;

  /** `new Wcs(wcs.toJSON())` is an exact copy. */
  constructor(definition: WcsDefinition) {
    checkDefinition(definition);
    const { cd, sip, tpv } = definition;
    this.definition = deepFreeze(structuredClone(definition));
    this.#projection = new Projection(this.definition);
    this.#inverseCd = invert(cd);
    this.#pixelSizeDeg = Math.sqrt(Math.abs(determinant(cd)));
    this.#sip = sip && sipDistortion(sip.a, sip.b);
    this.#tpv = tpv && tpvDistortion(tpv.pv1, tpv.pv2);
  }

  /** Reads TAN, TAN-SIP, TPV and SIN, with CD, PC or CROTA. Any other is refused by name. */
  static fromHeader(cards: HeaderCards): Wcs {
    return new Wcs(readWcsHeader(cards));
  }

  /** An undistorted TAN projection. */
  static fromPointing({ center, pixel, pixelScaleArcsec, rotationDeg = 0, mirrored = false }: Pointing): Wcs {
    const cos = (Math.cos(rotationDeg * RAD_PER_DEG) * pixelScaleArcsec) / 3600;
    const sin = (Math.sin(rotationDeg * RAD_PER_DEG) * pixelScaleArcsec) / 3600;
    const cd: Matrix2 = mirrored ? [cos, sin, -sin, cos] : [-cos, sin, sin, cos];
    return new Wcs({ projection: "TAN", crval: [center.ra, center.dec], crpix: [pixel.x, pixel.y], cd });
  }

  toHeader(): Record<string, string | number> {
    return writeWcsHeader(this.definition);
  }

  toJSON(): WcsDefinition {
    return this.definition;
  }

  pixelToSky(x: number, y: number): SkyPoint {
    return toSkyPoint(this.pixelToVector(x, y));
  }

  /** The exact inverse of `pixelToSky`. NaN for a position that no pixel sees. */
  skyToPixel(ra: number, dec: number): PixelPoint {
    return this.vectorToPixel(toVector({ ra, dec }));
  }

  /** `pixelToSky` as a unit vector, which spares the trigonometry when going from one frame to another. */
  pixelToVector(x: number, y: number): Vector3 {
    const { crpix, cd } = this.definition;
    const [u, v] = this.#sip ? this.#sip(x - crpix[0], y - crpix[1]) : [x - crpix[0], y - crpix[1]];
    const linear = transform(cd, u, v);
    const [xi, eta] = this.#tpv ? this.#tpv(linear[0], linear[1]) : linear;
    return this.#projection.toVector(xi, eta);
  }

  vectorToPixel(vector: Vector3): PixelPoint {
    const { crpix } = this.definition;
    const world = this.#projection.fromVector(vector);
    const linear = this.#tpv ? undistort(this.#tpv, world[0], world[1], this.#pixelSizeDeg) : world;
    const distorted = transform(this.#inverseCd, linear[0], linear[1]);
    const [u, v] = this.#sip ? undistort(this.#sip, distorted[0], distorted[1], 1) : distorted;
    return { x: u + crpix[0], y: v + crpix[1] };
  }

  /** `pixelToSky` for whole columns. */
  pixelsToSky(x: ArrayLike<number>, y: ArrayLike<number>): { ra: Float64Array; dec: Float64Array } {
    const [ra, dec] = [new Float64Array(x.length), new Float64Array(x.length)];
    for (let i = 0; i < x.length; i++) ({ ra: ra[i], dec: dec[i] } = this.pixelToSky(x[i], y[i]));
    return { ra, dec };
  }

  /** `skyToPixel` for whole columns. */
  skyToPixels(ra: ArrayLike<number>, dec: ArrayLike<number>): { x: Float64Array; y: Float64Array } {
    const [x, y] = [new Float64Array(ra.length), new Float64Array(ra.length)];
    for (let i = 0; i < ra.length; i++) ({ x: x[i], y: y[i] } = this.skyToPixel(ra[i], dec[i]));
    return { x, y };
  }

  /** Arcseconds for each pixel at a place: `[east by x, east by y, north by x, north by y]`. */
  jacobianArcsec(x: number, y: number): Matrix2 {
    const plane = new TangentPlane(this.pixelToSky(x, y));
    const slope = (dx: number, dy: number): [east: number, north: number] => {
      const after = plane.projectVector(this.pixelToVector(x + dx / 2, y + dy / 2));
      const before = plane.projectVector(this.pixelToVector(x - dx / 2, y - dy / 2));
      return [3600 * (after.xi - before.xi), 3600 * (after.eta - before.eta)];
    };
    const [byX, byY] = [slope(1, 0), slope(0, 1)];
    return [byX[0], byY[0], byX[1], byY[1]];
  }

  /** The square root of a pixel's area on the sky; at the reference pixel unless another is given. */
  pixelScaleArcsec(x: number = this.definition.crpix[0], y: number = this.definition.crpix[1]): number {
    return Math.sqrt(Math.abs(determinant(this.jacobianArcsec(x, y))));
  }

  /** The sky under a box of pixels, out to their outer edges. */
  footprint({ x0 = 0, y0 = 0, width, height }: PixelBox): ConvexPolygon {
    const steps = this.#sip || this.#tpv || this.definition.projection === "SIN" ? OUTLINE_STEPS : 1;
    const at = (across: number, up: number): SkyPoint =>
      this.pixelToSky(x0 - 0.5 + across * width, y0 - 0.5 + up * height);
    const fractions = Array.from({ length: steps }, (_, step) => step / steps);
    return ConvexPolygon.hull(fractions.flatMap((t) => [at(t, 0), at(1, t), at(1 - t, 1), at(0, 1 - t)]));
  }

  /** The same map after (dx, dy) is added to every pixel coordinate. Trimming 10 columns off the left is (-10, 0). */
  shifted(dx: number, dy: number): Wcs {
    const { crpix } = this.definition;
    return new Wcs({ ...this.definition, crpix: [crpix[0] + dx, crpix[1] + dy] });
  }

  /** The same map precessed to J2000, for a header that gave another equinox. */
  toJ2000(): Wcs {
    const { equinox, ...rest } = this.definition;
    if (equinox === undefined) return this;
    const oldCenter = { ra: rest.crval[0], dec: rest.crval[1] };
    const center = precess(oldCenter, equinox, 2000);
    const oldNorth = new TangentPlane(center).project(
      precess(new TangentPlane(oldCenter).deproject(0, 1), equinox, 2000),
    );
    const lonpole = (rest.lonpole ?? 180) + Math.atan2(oldNorth.xi, oldNorth.eta) / RAD_PER_DEG;
    return new Wcs({ ...rest, crval: [center.ra, center.dec], lonpole });
  }
}
