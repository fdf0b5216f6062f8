import { mean } from "@skyloom/numeric";
import { type CalibrationStep, type Exposure, MaskPlane, type RawFrame } from "@skyloom/survey";
import { field, Task } from "@skyloom/task";
import { type AssembledDetector, assembleDetector } from "./assemble.ts";
import { CoarseSky } from "./coarse-sky.ts";
import { findCosmicRays } from "./cosmic-rays.ts";
import { markDefects } from "./defects.ts";
import { interpolatePixels, UNUSABLE } from "./interpolate.ts";
import { checkMaster, divideByFlat, type MasterFrames, masterMetadata, subtractMaster } from "./master-frames.ts";
import { matchGains } from "./match-gains.ts";
import { OVERSCAN_FITS } from "./overscan.ts";
import { findMasked } from "./row-kernels.ts";
import { adoptVariance, type Corrections, computeVariance } from "./variance.ts";
import { blankZeroPadding } from "./zero-padding.ts";

/** More hits than this fraction of the pixels are something else, such as a colour camera's mosaic. */
const MAX_COSMIC_RAY_FRACTION = 0.02;
const DARK_TIME_TOLERANCE = 0.1;

const fields = {
  doOverscan: field.boolean({ default: true, doc: "Subtract the bias level that the overscan shows." }),
  overscanFit: field.choice({
    choices: OVERSCAN_FITS,
    default: "smooth",
    doc: "smooth follows the rows as far as they differ by more than noise; rowMedian takes each row's median; median takes one level.",
  }),
  doBias: field.boolean({ default: true, doc: "Subtract the master bias, if there is one." }),
  doDark: field.boolean({ default: true, doc: "Subtract the master dark, if there is one." }),
  doFlat: field.boolean({ default: true, doc: "Divide by the master flat, if there is one." }),
  doSaturation: field.boolean({ default: true, doc: "Mark saturated pixels." }),
  doDefects: field.boolean({
    default: true,
    doc: "Mark the defects that the instrument file lists, columns that stand out from the sky, and padding of zeros.",
  }),
  doVariance: field.boolean({ default: true, doc: "Fill the variance plane. Cosmic rays cannot be found without it." }),
  doInterpolate: field.boolean({ default: true, doc: "Replace bad, saturated and hit pixels from their neighbours." }),
  doCosmicRays: field.boolean({ default: true, doc: "Find cosmic rays." }),
  cosmicRays: field.group({
    doc: "What counts as a cosmic ray.",
    fields: {
      minSigma: field.number({ default: 5, above: 0, doc: "How far above the sky a hit must be, in sigma." }),
      contrast: field.number({
        default: 0.6,
        above: 0,
        max: 1,
        doc: "A hit's neighbours are below this fraction of what a star's would be. Lower it if stars are marked.",
      }),
    },
  }),
};

/** Instrument signature removal: from a raw frame to an exposure in the same counts, with its mask and variance. */
export class IsrTask extends Task.withConfig(fields) {
  static override readonly doc =
    "Removes the overscan, bias, dark and flat; marks and interpolates bad pixels and cosmic rays; makes the variance.";

  /** The raw frame's pixels are used up. */
  run(raw: RawFrame, masters: MasterFrames = {}): Exposure {
    const { config } = this;
    const hasStars = (raw.info.visitInfo?.observationType ?? "science") === "science";
    if (hasStars && config.doDefects) this.#blankPadding(raw);
    const detector = assembleDetector(raw, {
      overscanFit: config.doOverscan ? config.overscanFit : undefined,
      saturation: config.doSaturation ? (hasStars ? "statedOrSeen" : "stated") : "none",
    });
    const { exposure, isOverscanSubtracted } = detector;
    if (config.doOverscan && !isOverscanSubtracted) this.log.info("overscan skipped: the frame has none.");
    const corrections = this.#applyMasters(raw, detector, masters);
    if (config.doDefects) markDefects(exposure, raw.defects);
    const gain = config.doVariance ? this.#makeVariance(detector, corrections) : undefined;
    if (hasStars && config.doFlat && !corrections.flat && !raw.applied.includes("flat")) matchGains(detector, this.log);
    this.#repair(exposure);
    return exposure.with({ metadata: { ...exposure.metadata, isOverscanSubtracted, gain } });
  }

  #blankPadding({ amplifiers }: RawFrame): void {
    const [{ pixels, overscan }] = amplifiers;
    const count = amplifiers.length === 1 && !overscan ? blankZeroPadding(pixels) : 0;
    if (count > 0) this.log.info(`${count} pixels of exactly zero are taken for padding, with no data.`);
  }

  #chooseMaster(
    step: CalibrationStep,
    raw: RawFrame,
    detector: AssembledDetector,
    masters: MasterFrames,
  ): Exposure | undefined {
    const { doBias, doDark, doFlat } = this.config;
    if (!{ bias: doBias, dark: doDark, flat: doFlat }[step]) return undefined;
    const master = masters[step];
    const isDone = raw.applied.includes(step) || (raw.applied.includes("bias") && masterMetadata(master).includesBias);
    this.metadata.set(`${step}Applied`, master !== undefined && !isDone);
    if (master && !isDone) {
      checkMaster(step, master, detector.exposure, detector.isOverscanSubtracted);
      return master;
    }
    this.log.info(
      `${step} skipped: ${isDone ? "the header says that it has been done" : `there is no master ${step}`}.`,
    );
    return undefined;
  }

  #applyMasters(raw: RawFrame, detector: AssembledDetector, masters: MasterFrames): Corrections {
    const { exposure } = detector;
    const [bias, dark, flat] = (["bias", "dark", "flat"] as const).map((step) =>
      this.#chooseMaster(step, raw, detector, masters),
    );
    const { includesBias = false } = masterMetadata(dark);
    const darkScale = dark ? this.#darkScale(exposure, dark) : 0;
    if (bias && !includesBias) subtractMaster(exposure, bias, 1);
    if (dark) subtractMaster(exposure, dark, darkScale);
    if (flat) divideByFlat(exposure, flat);
    const isZeroKnown =
      detector.isOverscanSubtracted || includesBias || bias !== undefined || raw.pedestal !== undefined;
    if (flat && !isZeroKnown && !raw.applied.includes("bias")) {
      this.log.warn(
        "the flat is applied with no bias level taken off, which skews the photometry. Ingest bias or dark frames.",
      );
    }
    return { isZeroKnown, bias, dark: includesBias ? undefined : dark, darkScale, flat };
  }

  /** A master dark is in counts for each second, unless it holds the bias too. */
  #darkScale({ visitInfo }: Exposure, dark: Exposure): number {
    const [own, masters] = [visitInfo.darkTimeSec, dark.visitInfo.darkTimeSec ?? Number.NaN];
    if (!masterMetadata(dark).includesBias) {
      if (own === undefined) this.log.warn("dark skipped: the frame has no exposure time to scale it by.");
      return own ?? 0;
    }
    if (own !== undefined && Math.abs(own / masters - 1) > DARK_TIME_TOLERANCE) {
      this.log.warn(
        `with no bias frames, the ${masters} s dark cannot be scaled to this frame's ${own} s. Ingest some, and run calibs again.`,
      );
    }
    return 1;
  }

  /** Gives the typical gain, if it is known. */
  #makeVariance(
    { exposure, amplifiers, hasVariance }: AssembledDetector,
    corrections: Corrections,
  ): number | undefined {
    const gains = hasVariance
      ? amplifiers.map(({ gain }) => gain ?? Number.NaN)
      : computeVariance(exposure, amplifiers, corrections, this.log);
    const gain = gains.every(Number.isFinite) ? mean(gains) : undefined;
    if (hasVariance) adoptVariance(exposure, gain, corrections.flat, this.log);
    this.metadata.set("gain", gain ?? null);
    return gain;
  }

  #repair(exposure: Exposure): void {
    const { doInterpolate, doCosmicRays, doVariance, cosmicRays } = this.config;
    if (!doInterpolate && !(doCosmicRays && doVariance)) return;
    const sky = new CoarseSky(exposure);
    const unusable = findMasked(exposure, UNUSABLE);
    this.metadata.set("maskedPixels", unusable.length);
    if (doInterpolate) interpolatePixels(exposure, unusable, sky);
    if (!(doCosmicRays && doVariance)) return;
    const hits = findCosmicRays(exposure, sky, cosmicRays);
    if (hits.length > MAX_COSMIC_RAY_FRACTION * exposure.image.length) {
      this.log.warn(`${hits.length} pixels look like cosmic rays, which is too many to believe. None are marked.`);
      return;
    }
    for (const i of hits) exposure.mask[i] |= MaskPlane.CR;
    this.metadata.set("cosmicRayPixels", hits.length);
    if (doInterpolate) interpolatePixels(exposure, hits, sky);
  }
}
