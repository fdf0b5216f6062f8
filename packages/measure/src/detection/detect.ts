import type { Planes } from "../pixels/planes.ts";
import { BrightPixels } from "./bright-pixels.ts";
import { dropFalsePeaks } from "./false-peaks.ts";
import { connectSpans, type Footprint, pickSpans } from "./footprint.ts";
import { createMatchedFilter } from "./matched-filter.ts";
import { measureNoiseScale } from "./noise-scale.ts";
import { PeakFinder } from "./peaks.ts";

interface DetectionOptions {
  /** The width of the Gaussian that stands for the PSF. */
  readonly sigmaPx: number;
  readonly threshold: number;
  /** Where the noise comes from: the variance plane alone, or that scaled to the scatter of the sky. */
  readonly noise: "variance" | "measured";
}

export interface Detection {
  readonly footprints: Footprint[];
  /** The noise that was used, over what the variance plane predicts. */
  readonly noiseScale: number;
  /** The width of the smoothing. */
  readonly sigmaPx: number;
}

/** Finds where a sky-subtracted image, smoothed by the PSF, is above a threshold, and the peaks there, if any. */
export function detectFootprints(planes: Planes, { sigmaPx, threshold, noise }: DetectionOptions): Detection {
  const filter = createMatchedFilter(planes, sigmaPx);
  const noiseScale = noise === "measured" ? measureNoiseScale(filter, planes, sigmaPx) : 1;
  const bright = new BrightPixels(filter, planes, threshold * noiseScale);
  const finder = new PeakFinder(planes, bright, { sigmaPx, threshold, noiseScale });
  const footprints = connectSpans(bright.spans).map((group) => {
    const spans = pickSpans(bright.spans, group);
    return { spans, peaks: dropFalsePeaks(planes, spans, finder.find(spans, group), { sigmaPx, threshold }) };
  });
  return { footprints, noiseScale, sigmaPx };
}
