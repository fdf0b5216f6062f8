import { type Exposure, maskBits } from "@skyloom/survey";
import { field, Task } from "@skyloom/task";
import type { Footprint } from "../detection/footprint.ts";
import { asPlanes } from "../pixels/planes.ts";
import { estimateBackground } from "./estimate-background.ts";

/** Fainter peaks have too little light in their wings to move the sky. */
const BRIGHT_SIGNIFICANCE = 50;

export class SubtractBackgroundTask extends Task.withConfig({
  binSize: field.integer({
    default: 128,
    min: 8,
    unit: "pixel",
    doc: "Side of the bins in which the sky is measured. Keep it well above the size of the sources that matter.",
  }),
  nSigmaClip: field.number({ default: 3.5, min: 2, doc: "Pixels further than this from a bin's mean are left out." }),
  ignoredPixelMask: field.list({
    of: "string",
    default: ["BAD", "SAT", "INTRP", "CR", "NO_DATA", "DETECTED", "DETECTED_NEGATIVE"],
    doc: "Mask planes of the pixels that are left out.",
  }),
  wingScale: field.number({
    default: 2,
    min: 0,
    doc: "Bright sources are left out to this many times the radius to which they were detected.",
  }),
}) {
  static override readonly doc: string = "Fits a smooth sky level and subtracts it.";

  /**
   * Subtracts the sky from the pixels, in place, and returns the exposure with its `background`. An earlier
   * background is replaced. Give the footprints of a detection to keep the wings of bright sources out.
   */
  run(exposure: Exposure, { footprints = [] }: { footprints?: readonly Footprint[] } = {}): Exposure {
    return this.timer("run", () => {
      const { binSize, nSigmaClip, ignoredPixelMask, wingScale } = this.config;
      const ignoredBits = maskBits(ignoredPixelMask);
      const peaks = footprints.flatMap((footprint) => footprint.peaks);
      const brightSources = peaks.filter((peak) => peak.significance > BRIGHT_SIGNIFICANCE);
      exposure.background?.addTo(exposure);
      const options = { binSizePx: binSize, clipSigma: nSigmaClip, ignoredBits, brightSources, wingScale };
      const background = estimateBackground(asPlanes(exposure), options);
      background.subtractFrom(exposure);
      this.metadata.set("level", background.level);
      return exposure.with({ background });
    });
  }
}
