import { UserError } from "@skyloom/base";
import { medianInPlace } from "@skyloom/numeric";
import type { PixelPoint, Wcs } from "@skyloom/sky";
import {
  type Box,
  boxCenter,
  ChebyshevField,
  type Exposure,
  growBox,
  intersectBoxes,
  MaskPlane,
  PhotoCalib,
} from "@skyloom/survey";
import { ORDER } from "./lanczos.ts";
import { boxAround, mappedArea, outlineOf, type PixelMapping, pixelMapping } from "./outline.ts";
import { resample } from "./resample.ts";
import { warpPsf } from "./warp-psf.ts";

const VARIANCE_SAMPLES = 20_000;
const APERTURE_CORRECTION_ORDER = 3;

/** The pixels to warp on to. */
interface WarpTarget {
  readonly wcs: Wcs;
  readonly box: Box;
}

/** What a warp's metadata tell the assembly. */
interface WarpFacts {
  /** One over the typical variance of the whole frame, so it is the same in every patch. */
  readonly weight: number;
  readonly fwhmPx: number;
  /** The edge of the frame's usable pixels. */
  readonly outline: readonly PixelPoint[];
}

export const factsOf = (warp: Exposure): WarpFacts => warp.metadata as unknown as WarpFacts;

export function calibrationsOf({ wcs, photoCalib }: Exposure): { wcs: Wcs; photoCalib: PhotoCalib } {
  if (wcs && photoCalib) return { wcs, photoCalib };
  throw new UserError(`the frame has no ${wcs ? "photometric calibration" : "WCS"}.`, {
    hint: "Calibrate it first, with the process-ccd or the precalibrated pipeline.",
  });
}

/** NaN if no pixel has data. */
function medianVariance({ variance, mask }: Exposure): number {
  // An odd step does not keep to a few columns of a frame whose width is a power of two.
  const step = 2 * Math.floor(variance.length / VARIANCE_SAMPLES / 2) + 1;
  const samples: number[] = [];
  for (let i = 0; i < variance.length; i += step) {
    if (variance[i] > 0 && Number.isFinite(variance[i]) && !(mask[i] & MaskPlane.NO_DATA)) samples.push(variance[i]);
  }
  return samples.length > 0 ? medianInPlace(Float64Array.from(samples)) : Number.NaN;
}

function warpApertureCorrections(frame: Exposure, box: Box, toSource: PixelMapping): Record<string, ChebyshevField> {
  const entries = Object.entries(frame.apCorr ?? {}).map(([plugin, field]) => {
    const valueAt = (x: number, y: number): number => {
      const at = toSource(x, y);
      return Number.isFinite(at.x + at.y) ? field.evaluate(at.x, at.y) : field.mean();
    };
    return [plugin, ChebyshevField.approximate(box, APERTURE_CORRECTION_ORDER, valueAt)];
  });
  return Object.fromEntries(entries);
}

/**
 * A calibrated frame on the target's pixels, in nJy, with its PSF and aperture corrections. It spans only the part
 * of the target that the frame reaches, and is undefined if there is none.
 */
export function warpExposure(frame: Exposure, target: WarpTarget): Exposure | undefined {
  const { wcs, photoCalib } = calibrationsOf(frame);
  const [toTarget, toSource] = [pixelMapping(wcs, target.wcs), pixelMapping(target.wcs, wcs)];
  const outline = outlineOf(growBox(frame, 0.5 - ORDER), toTarget);
  const box = intersectBoxes(boxAround(outline), target.box);
  if (!box) return undefined;
  const planes = resample(frame, { box, toSource, photoCalib });
  if (planes.mask.every((bits) => bits & MaskPlane.NO_DATA)) return undefined;

  const areaOnTarget = mappedArea(toTarget, boxCenter(frame).x, boxCenter(frame).y);
  const weight = areaOnTarget / (medianVariance(frame) * photoCalib.calibrationMean ** 2);
  if (!(weight > 0)) return undefined;
  const psf = frame.psf && warpPsf(frame.psf, frame, box, toSource);
  return planes.with({
    wcs: target.wcs,
    photoCalib: new PhotoCalib(1, photoCalib.calibrationErr / photoCalib.calibrationMean),
    psf,
    apCorr: warpApertureCorrections(frame, box, toSource),
    band: frame.band,
    physicalFilter: frame.physicalFilter,
    visitInfo: frame.visitInfo,
    metadata: { unit: "nJy", weight, fwhmPx: psf?.fwhmPx, outline: outline.map(({ x, y }) => ({ x, y })) },
  });
}
