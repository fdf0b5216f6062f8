import { Random, UserError } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import type { Exposure, Psf } from "@skyloom/survey";
import { field, Task } from "@skyloom/task";
import type { Footprint } from "../detection/footprint.ts";
import { adaptiveMoments } from "../pixels/adaptive-moments.ts";
import { determinantRadius } from "../pixels/ellipse.ts";
import { asPlanes, type Point } from "../pixels/planes.ts";
import { planesOfStamp } from "../pixels/stamp.ts";
import { chooseStars, reserveStars } from "./choose-stars.ts";
import { fitPsf, typicalPsf } from "./fit-psf.ts";
import type { Candidate } from "./stellar-locus.ts";

/** A star that was chosen for the PSF, and what became of it. */
export interface PsfStar extends Point {
  readonly role: "used" | "reserved" | "rejected";
}

export interface PsfResult {
  readonly psf: Psf;
  readonly stars: readonly PsfStar[];
}

const FEW_STARS = 5;

export class MeasurePsfTask extends Task.withConfig({
  minSignalToNoise: field.number({
    default: 20,
    above: 0,
    doc: "Stars are chosen above this signal-to-noise ratio. If there are almost none, fainter ones are taken.",
  }),
  maxStars: field.integer({ default: 200, min: 1, max: 5000, doc: "The most stars to choose, spread over the frame." }),
  reserveFraction: field.number({
    default: 0.2,
    min: 0,
    max: 0.9,
    doc: "The part of the stars that is kept out of the fit, to check it. At least ten stars stay in.",
  }),
  maxSpatialOrder: field.integer({
    default: 3,
    min: 0,
    max: 6,
    doc: "The highest order of the PSF's variation over the frame. The fit takes the order that its stars support.",
  }),
  fallbackFwhm: field.number({
    default: null,
    min: 1,
    max: 100,
    unit: "pixel",
    doc: "For a frame with no usable star, the width of a Moffat profile to assume. If unset, such a frame fails.",
  }),
}) {
  static override readonly doc: string = "Chooses stars and fits a PSF that varies over the frame.";

  /** Fits the PSF of a sky-subtracted exposure to the stars among its detections. */
  run(exposure: Exposure, footprints: readonly Footprint[]): PsfResult {
    return this.timer("run", () => {
      const peaks = footprints.flatMap((footprint) => footprint.peaks);
      const chosen = chooseStars(asPlanes(exposure), footprints, this.config);
      const random = new Random(chosen.map(({ peak }) => `${peak.x},${peak.y}`).join());
      const reserved = reserveStars(chosen, this.config.reserveFraction, random);
      const fitted = chosen.filter((star) => !reserved.has(star));
      const fit = fitPsf(exposure, fitted, peaks, this.config.maxSpatialOrder);
      if (!fit) return { psf: this.#fallback(exposure, peaks.length), stars: [] };

      const { psf, used, spatialOrder } = fit;
      this.metadata.set("fwhmPx", psf.fwhmPx).set("spatialOrder", spatialOrder);
      this.metadata.set("usedStars", used.length).set("reservedStars", reserved.size);
      if (reserved.size > 0) this.metadata.set("reservedSizeResidual", sizeResidual(psf, [...reserved]));
      const summary = `FWHM ${psf.fwhmPx.toFixed(2)} pixels, order ${spatialOrder}, from ${used.length} stars`;
      if (used.length < FEW_STARS) this.log.warn(`${summary}: too few to be sure that they are stars`);
      else this.log.info(summary);
      const stars = chosen.map((star): PsfStar => {
        const role = reserved.has(star) ? "reserved" : used.includes(star) ? "used" : "rejected";
        return { x: star.x, y: star.y, role };
      });
      return { psf, stars };
    });
  }

  #fallback(exposure: Exposure, peakCount: number): Psf {
    const { fallbackFwhm } = this.config;
    if (fallbackFwhm === null) {
      throw new UserError(`no star to fit a PSF to: none of ${peakCount} peaks is bright, compact and unmasked.`, {
        hint: `Check that the frame shows stars, or set ${this.getName()}.fallbackFwhm to assume a PSF.`,
      });
    }
    this.log.warn(`no star to fit a PSF to; assuming a FWHM of ${fallbackFwhm} pixels`);
    return typicalPsf(fallbackFwhm, exposure.bbox);
  }
}

/** The median of the stars' size over the model's, less one. */
function sizeResidual(psf: Psf, stars: readonly Candidate[]): number {
  const ratios = stars.map((star) => {
    const model = adaptiveMoments(planesOfStamp(psf.computeImage(star.x, star.y)), star, star.shape);
    return model ? determinantRadius(star.shape) / determinantRadius(model) : Number.NaN;
  });
  return median(ratios) - 1;
}
