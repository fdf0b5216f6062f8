import { Wcs, type WcsDefinition } from "@skyloom/sky";
import { Background, type BackgroundJson } from "../background/background.ts";
import { ChebyshevField, type ChebyshevFieldJson } from "../photo-calib/chebyshev-field.ts";
import { PhotoCalib, type PhotoCalibJson } from "../photo-calib/photo-calib.ts";
import { FWHM_PER_SIGMA } from "../psf/half-maximum.ts";
import type { PsfJson } from "../psf/psf.ts";
import { psfFromJson } from "../psf/psf-from-json.ts";
import { type Box, boxCenter } from "./box.ts";
import type { Exposure, ExposureInfo } from "./exposure.ts";
import type { VisitInfo } from "./visit-info.ts";

/** An exposure's quality at a glance. What it has no model for is absent. */
export interface ExposureSummary {
  readonly band?: string;
  readonly physicalFilter?: string;
  /** At the centre, as are the next three. */
  readonly pixelScaleArcsec?: number;
  readonly psfFwhmPx?: number;
  readonly psfFwhmArcsec?: number;
  /** The sigma of a Gaussian with that FWHM. */
  readonly psfSigmaPx?: number;
  /** The median of the background that was subtracted, in counts for each pixel. */
  readonly skyLevel?: number;
  readonly zeroPoint?: number;
}

/** The small parts of an exposure, which a survey reads by the thousand. */
export interface InfoJson {
  readonly bbox: Box;
  readonly summary: ExposureSummary;
  readonly visitInfo: VisitInfo;
  readonly metadata: Readonly<Record<string, unknown>>;
  readonly wcs?: WcsDefinition;
  readonly photoCalib?: PhotoCalibJson;
}

/** The large parts. */
export interface ModelsJson {
  readonly psf?: PsfJson;
  readonly background?: BackgroundJson;
  readonly apCorr?: Readonly<Record<string, ChebyshevFieldJson>>;
}

function summarize({ bbox, band, physicalFilter, wcs, psf, background, photoCalib }: Exposure): ExposureSummary {
  const { x, y } = boxCenter(bbox);
  const pixelScaleArcsec = wcs?.pixelScaleArcsec(x, y);
  const psfFwhmPx = psf?.fwhmPx;
  return {
    band,
    physicalFilter,
    pixelScaleArcsec,
    psfFwhmPx,
    psfFwhmArcsec: psfFwhmPx && pixelScaleArcsec && psfFwhmPx * pixelScaleArcsec,
    psfSigmaPx: psfFwhmPx && psfFwhmPx / FWHM_PER_SIGMA,
    skyLevel: background?.level,
    zeroPoint: photoCalib?.zeroPoint,
  };
}

export function infoToJson(exposure: Exposure): InfoJson {
  const { bbox, visitInfo, metadata, wcs, photoCalib } = exposure;
  return {
    bbox,
    summary: summarize(exposure),
    visitInfo,
    metadata,
    wcs: wcs?.toJSON(),
    photoCalib: photoCalib?.toJSON(),
  };
}

export function infoFromJson({ summary, visitInfo, metadata, wcs, photoCalib }: InfoJson): ExposureInfo {
  return {
    band: summary.band,
    physicalFilter: summary.physicalFilter,
    visitInfo,
    metadata,
    wcs: wcs && new Wcs(wcs),
    photoCalib: photoCalib && PhotoCalib.fromJSON(photoCalib),
  };
}

export function modelsToJson({ psf, background, apCorr }: Exposure): ModelsJson {
  return { psf: psf?.toJSON(), background: background?.toJSON(), apCorr };
}

export function modelsFromJson({ psf, background, apCorr }: ModelsJson): ExposureInfo {
  const fields = Object.entries(apCorr ?? {}).map(([name, field]) => [name, ChebyshevField.fromJSON(field)]);
  return {
    psf: psf && psfFromJson(psf),
    background: background && Background.fromJSON(background),
    apCorr: apCorr && Object.fromEntries(fields),
  };
}
