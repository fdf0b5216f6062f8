import { groupBy } from "@skyloom/base";
import type { Butler } from "@skyloom/butler";
import { mean, standardDeviation } from "@skyloom/numeric";
import { encircledFraction, type TrueFrame } from "@skyloom/simulate";

/** Zero points are for the flux in the calibration aperture, which misses a little of each star's light. */
const CALIBRATION_RADIUS_PIXELS = 12;

export interface RecoveredFrame {
  readonly visit: number;
  readonly detector: number;
  readonly band: string;
  readonly cloudMag: number;
  /** Zero points at the detector's centre, in magnitudes. */
  readonly truth: number;
  readonly singleFrame: number;
  readonly fgcm: number;
}

/** Of recovered minus true zero points. */
interface ErrorSummary {
  readonly offsetMmag: number;
  readonly scatterMmag: number;
}

export interface BandSummary {
  readonly band: string;
  readonly frameCount: number;
  readonly singleFrame: ErrorSummary;
  readonly fgcm: ErrorSummary;
}

export async function recoverFrame(butler: Butler, frame: TrueFrame): Promise<RecoveredFrame> {
  const { visit, detector, band, cloudMag, width, height } = frame;
  const centre = { x: (width - 1) / 2, y: (height - 1) / 2 };
  const apertureShare = encircledFraction(frame.psfAt(centre.x, centre.y), CALIBRATION_RADIUS_PIXELS);
  const zeroPointOf = async (type: "calexp.photoCalib" | "fgcmPhotoCalib"): Promise<number> =>
    (await butler.get(type, { visit, detector })).instFluxToMagnitude(1, centre);
  return {
    visit,
    detector,
    band,
    cloudMag,
    truth: frame.zeroPoint + 2.5 * Math.log10(apertureShare),
    singleFrame: await zeroPointOf("calexp.photoCalib"),
    fgcm: await zeroPointOf("fgcmPhotoCalib"),
  };
}

export function summarizeBands(frames: readonly RecoveredFrame[]): BandSummary[] {
  return [...groupBy(frames, ({ band }) => band)].map(([band, own]) => {
    const summarize = (method: "singleFrame" | "fgcm"): ErrorSummary => {
      const errorsMmag = own.map((frame) => 1000 * (frame[method] - frame.truth));
      return { offsetMmag: mean(errorsMmag), scatterMmag: standardDeviation(errorsMmag) };
    };
    return { band, frameCount: own.length, singleFrame: summarize("singleFrame"), fgcm: summarize("fgcm") };
  });
}
