import { UserError } from "@skyloom/base";
import { type Exposure, FWHM_PER_SIGMA, MaskPlane } from "@skyloom/survey";
import { field, Task } from "@skyloom/task";
import { clearMaskBits } from "../pixels/clear-mask-bits.ts";
import { asPlanes } from "../pixels/planes.ts";
import { estimateStarSigma } from "../psf/stellar-locus.ts";
import { type Detection, detectFootprints } from "./detect.ts";
import { markFootprints } from "./footprint.ts";

/** The width to try when the PSF is not yet known, and how far off it may prove before it is worth trying again. */
const FIRST_SIGMA_PX = 1.5;
const MAX_SIGMA_RATIO = 1.7;
const MIN_SIGMA_PX = 0.6;

export class SourceDetectionTask extends Task.withConfig({
  thresholdValue: field.number({
    default: 5,
    above: 0,
    doc: "The signal-to-noise ratio, after smoothing by the PSF, at which a source is detected.",
  }),
  noise: field.choice({
    choices: ["measured", "variance"],
    default: "measured",
    doc: "Whether the variance plane is scaled to the measured scatter of the sky, or trusted as it is.",
  }),
  nSigmaToGrow: field.number({
    default: 2.4,
    min: 0,
    max: 20,
    doc: "How far the DETECTED mask reaches beyond each footprint, in sigmas of the PSF.",
  }),
}) {
  static override readonly doc: string = "Finds footprints and peaks in an image smoothed by its PSF.";

  /**
   * Detects sources in a sky-subtracted exposure, and resets its DETECTED and EDGE planes in place. If it has no
   * PSF yet, the smoothing is matched to its brightest stars.
   */
  run(exposure: Exposure): Detection {
    return this.timer("run", () => {
      checkVariance(exposure);
      const detection = this.#detect(exposure);
      const { sigmaPx } = detection;
      resetMask(exposure, Math.ceil(2 * sigmaPx));
      markFootprints(exposure, detection.footprints, MaskPlane.DETECTED, this.config.nSigmaToGrow * sigmaPx);
      const footprints = detection.footprints.filter(({ peaks }) => peaks.length > 0);
      const peakCount = footprints.reduce((count, { peaks }) => count + peaks.length, 0);
      this.metadata
        .set("footprints", footprints.length)
        .set("peaks", peakCount)
        .set("noiseScale", detection.noiseScale);
      this.log.debug(`${footprints.length} footprints with ${peakCount} peaks`);
      return { ...detection, footprints };
    });
  }

  #detect(exposure: Exposure): Detection {
    const { thresholdValue: threshold, noise } = this.config;
    const planes = asPlanes(exposure);
    const detectWith = (sigmaPx: number): Detection =>
      detectFootprints(planes, { sigmaPx: Math.max(sigmaPx, MIN_SIGMA_PX), threshold, noise });
    if (exposure.psf) return detectWith(exposure.psf.fwhmPx / FWHM_PER_SIGMA);
    const first = detectWith(FIRST_SIGMA_PX);
    const starSigma = estimateStarSigma(planes, first.footprints) ?? FIRST_SIGMA_PX;
    return Math.abs(Math.log(starSigma / FIRST_SIGMA_PX)) > Math.log(MAX_SIGMA_RATIO) ? detectWith(starSigma) : first;
  }
}

function checkVariance({ variance }: Exposure): void {
  if (variance.some((value) => value > 0)) return;
  throw new UserError("cannot detect sources: the variance plane has no positive value.", {
    hint: "Check the gain and the read noise.",
  });
}

/** Clears DETECTED, and sets EDGE within `margin` pixels of the border. */
function resetMask({ mask, width, height }: Exposure, margin: number): void {
  clearMaskBits(mask, MaskPlane.DETECTED);
  for (let row = 0; row < height; row++) {
    const reach = row < margin || row >= height - margin ? width : Math.min(margin, width);
    for (let x = 0; x < reach; x++) {
      mask[row * width + x] |= MaskPlane.EDGE;
      mask[(row + 1) * width - 1 - x] |= MaskPlane.EDGE;
    }
  }
}
