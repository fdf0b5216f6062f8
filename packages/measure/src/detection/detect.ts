import type { Planes } from "../pixels/planes.ts";
import { connectSpans, type Footprint, pickSpans } from "./footprint.ts";
import { createMatchedFilter } from "./matched-filter.ts";
import { measureNoiseScale } from "./noise-scale.ts";
import { PeakFinder } from "./peaks.ts";

export interface DetectionOptions {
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
}

/** Finds where a sky-subtracted image, smoothed by the PSF, is above a threshold, and the peaks there. */
export function detectFootprints(planes: Planes, { sigmaPx, threshold, noise }: DetectionOptions): Detection {
  const filter = createMatchedFilter(planes, sigmaPx);
  const noiseScale = noise === "measured" ? measureNoiseScale(filter, planes, sigmaPx) : 1;
  const spans: number[] = [];
  const firstPixels: number[] = [];
  const signals: number[] = [];
  const variances: number[] = [];
  for (let row = 0; row < planes.height; row++) {
    filter.smoothRow(row);
    const runs = filter.findRuns(threshold * noiseScale);
    for (let run = 0; run < runs.length; run += 2) {
      spans.push(planes.y0 + row, planes.x0 + runs[run], planes.x0 + runs[run + 1]);
      firstPixels.push(signals.length);
      for (let x = runs[run]; x <= runs[run + 1]; x++) {
        signals.push(filter.signal[x]);
        variances.push(filter.variance[x]);
      }
    }
  }
  firstPixels.push(signals.length);

  const finder = new PeakFinder(planes, sigmaPx, threshold);
  const footprints = connectSpans(spans).map((group) => {
    const pixels = { spans: pickSpans(spans, group), signal: [] as number[], noise: [] as number[] };
    for (const span of group) {
      for (let pixel = firstPixels[span]; pixel < firstPixels[span + 1]; pixel++) {
        pixels.signal.push(signals[pixel]);
        pixels.noise.push(noiseScale * Math.sqrt(variances[pixel]));
      }
    }
    return { spans: pixels.spans, peaks: finder.find(pixels) };
  });
  return { footprints, noiseScale };
}
