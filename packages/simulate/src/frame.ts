import { Random } from "@skyloom/base";
import { type Pointing, RAD_PER_DEG, type SkyPoint, TangentPlane, Wcs } from "@skyloom/sky";
import { Exposure, PhotoCalib } from "@skyloom/survey";
import { type Readout, varianceOf, withNoise } from "./camera/noise.ts";
import { distortedWcs, type FieldOfView, type Seeing, varyingPsf } from "./camera/optics.ts";
import { drawCosmicRays, drawTrail, type Pixel, type Trail } from "./scene/artefacts.ts";
import { type Canvas, type Ellipse, ellipseOf } from "./scene/canvas.ts";
import { drawGalaxy } from "./scene/galaxy.ts";
import { drawStar, type Moffat } from "./scene/moffat.ts";
import type { GalaxyShape, SkyObject } from "./scene/objects.ts";

export interface FrameOptions extends Partial<Readout> {
  readonly seed: number | string;
  readonly objects: readonly SkyObject[];
  /** Where the optical axis points. */
  readonly center: SkyPoint;
  readonly width?: number;
  readonly height?: number;
  /** By default the axis is at the frame's centre, and the rim at its corners. */
  readonly fieldOfView?: FieldOfView;
  readonly pixelScaleArcsec?: number;
  readonly rotationDeg?: number;
  readonly mirrored?: boolean;
  /** The shift at the rim of the field. Pixel areas do not change the counts of stars or sky. */
  readonly distortionPixels?: number;
  /** How far the header's WCS is off, to the north-east. */
  readonly pointingErrorArcsec?: number;
  readonly band?: string;
  /** mag = zeroPoint - 2.5 log10(total counts). */
  readonly zeroPoint?: number;
  /** Magnitudes that an object loses besides, as to a cloud's gradient or by its colour. */
  readonly dimming?: (object: SkyObject, x: number, y: number) => number;
  readonly skyCounts?: number;
  readonly seeing?: Seeing;
  readonly cosmicRayCount?: number;
  readonly trails?: readonly Trail[];
}

const DEFAULTS = {
  width: 512,
  height: 512,
  pixelScaleArcsec: 0.4,
  rotationDeg: 0,
  mirrored: false,
  distortionPixels: 0,
  pointingErrorArcsec: 0,
  band: "r",
  zeroPoint: 28.5,
  skyCounts: 200,
  gain: 2,
  readNoiseElectrons: 6,
  cosmicRayCount: 0,
} as const;

/** Objects this far outside a frame still light it. */
const MARGIN_PIXELS = 30;

/** An object as one frame sees it. */
interface TrueSource {
  readonly object: SkyObject;
  readonly x: number;
  readonly y: number;
  /** Total counts. */
  readonly instFlux: number;
}

/** What a perfect detector would expect to count, with the truth behind it. */
export interface Scene extends Canvas {
  readonly seed: number | string;
  readonly band: string;
  readonly zeroPoint: number;
  readonly skyCounts: number;
  readonly readout: Readout;
  readonly wcs: Wcs;
  /** Undistorted, and off by the pointing error. */
  readonly headerWcs: Wcs;
  readonly psfAt: (x: number, y: number) => Moffat;
  /** Those whose centres are on the frame. */
  readonly sources: readonly TrueSource[];
  readonly cosmicRayPixels: readonly Pixel[];
}

interface Frame extends Omit<Scene, "image"> {
  /** With noise and sky, the true variance, the true WCS and the true zero point. */
  readonly exposure: Exposure;
}

function halfLightEllipse(galaxy: GalaxyShape, wcs: Wcs, x: number, y: number): Ellipse {
  const [eastByX, eastByY, northByX, northByY] = wcs.jacobianArcsec(x, y);
  const east = Math.sin(galaxy.positionAngleDeg * RAD_PER_DEG);
  const north = Math.cos(galaxy.positionAngleDeg * RAD_PER_DEG);
  const angleRad = Math.atan2(eastByY * east + northByY * north, eastByX * east + northByX * north);
  const major = galaxy.halfLightRadiusArcsec / wcs.pixelScaleArcsec(x, y);
  return ellipseOf(major, major * galaxy.axisRatio, angleRad);
}

function mispointed(pointing: Pointing, errorArcsec: number): Wcs {
  const offsetDeg = (errorArcsec / 3600) * Math.SQRT1_2;
  return Wcs.fromPointing({ ...pointing, center: new TangentPlane(pointing.center).deproject(offsetDeg, offsetDeg) });
}

/** Draws the sky, the objects and the artefacts of one detector, with no noise. */
export function simulateScene(options: FrameOptions): Scene {
  const settings = { ...DEFAULTS, ...options };
  const { seed, width, height, band, zeroPoint, skyCounts, gain, readNoiseElectrons } = settings;
  const fieldOfView = options.fieldOfView ?? {
    axis: { x: (width - 1) / 2, y: (height - 1) / 2 },
    radiusPixels: Math.hypot(width, height) / 2,
  };
  const pointing = { ...settings, pixel: fieldOfView.axis };
  const wcs = distortedWcs(pointing, fieldOfView.radiusPixels, settings.distortionPixels);
  const psfAt = varyingPsf(options.seeing ?? {}, fieldOfView);
  const canvas = { width, height, image: new Float32Array(width * height) };
  const isWithin = (x: number, y: number, margin: number): boolean =>
    x >= -margin && y >= -margin && x <= width - 1 + margin && y <= height - 1 + margin;

  const sources: TrueSource[] = [];
  for (const object of options.objects) {
    const { x, y } = wcs.skyToPixel(object.ra, object.dec);
    if (!isWithin(x, y, MARGIN_PIXELS)) continue;
    if (!(band in object.mag)) throw new RangeError(`object ${object.id} has no magnitude in band ${band}`);
    const instFlux = 10 ** (0.4 * (zeroPoint - object.mag[band] - (options.dimming?.(object, x, y) ?? 0)));
    if (object.galaxy) drawGalaxy(canvas, psfAt(x, y), halfLightEllipse(object.galaxy, wcs, x, y), x, y, instFlux);
    else drawStar(canvas, psfAt(x, y), x, y, instFlux);
    if (isWithin(x, y, 0.5)) sources.push({ object, x, y, instFlux });
  }
  for (const trail of options.trails ?? []) drawTrail(canvas, trail, psfAt(trail.x, trail.y).fwhmPixels);
  const cosmicRayPixels = drawCosmicRays(canvas, settings.cosmicRayCount, new Random(`cosmic rays ${seed}`));
  for (let i = 0; i < canvas.image.length; i++) canvas.image[i] += skyCounts;

  const headerWcs = mispointed(pointing, settings.pointingErrorArcsec);
  const readout = { gain, readNoiseElectrons };
  return { ...canvas, seed, band, zeroPoint, skyCounts, readout, wcs, headerWcs, psfAt, sources, cosmicRayPixels };
}

/** A frame as it would be after a perfect removal of the instrument's signature. */
export function simulateFrame(options: FrameOptions): Frame {
  const { image, ...truth } = simulateScene(options);
  const { width, height, wcs, band, readout } = truth;
  const random = new Random(`noise ${options.seed}`);
  const photoCalib = PhotoCalib.fromZeroPoint(truth.zeroPoint);
  const exposure = new Exposure({ width, height, wcs, band, photoCalib, metadata: { gain: readout.gain } });
  for (let i = 0; i < image.length; i++) {
    exposure.image[i] = withNoise(image[i], readout, random);
    exposure.variance[i] = varianceOf(image[i], readout);
  }
  return { ...truth, exposure };
}
