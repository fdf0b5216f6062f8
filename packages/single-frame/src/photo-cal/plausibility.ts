import { counted } from "@skyloom/base";
import type { ZeroPoint } from "./zero-point.ts";

/** The magnitude of one count a second: from a 1 cm lens behind a narrow filter, to a 40 m telescope with none. */
const POSSIBLE_PER_SECOND = { least: 10, most: 34 };
const LONGEST_EXPOSURE_SEC = 10_000;
/** Clouds take light away, but little adds it. */
const FIDUCIAL_TOLERANCE = { below: 1.5, above: 0.75 };
const MAX_USUAL_SIGMA_MAG = 0.2;
const MIN_USUAL_STARS = 3;

const UNITS_ADVICE = "Check the reference catalogue's units and band, and the exposure time.";

function doubtOfLevel(
  zp: number,
  exposureTimeSec: number | undefined,
  fiducial: number | undefined,
): string | undefined {
  const isTimed = exposureTimeSec !== undefined && exposureTimeSec > 0;
  const perSecond = isTimed ? zp - 2.5 * Math.log10(exposureTimeSec) : zp;
  const most = POSSIBLE_PER_SECOND.most + (isTimed ? 0 : 2.5 * Math.log10(LONGEST_EXPOSURE_SEC));
  const stated = `the zero point ${zp.toFixed(2)}${isTimed ? ` (${perSecond.toFixed(2)} for one second)` : ""}`;
  if (perSecond < POSSIBLE_PER_SECOND.least || perSecond > most) {
    return `${stated} is implausible for any telescope. ${UNITS_ADVICE}`;
  }
  if (!isTimed || fiducial === undefined) return undefined;
  const usual = `${stated} is implausible for this instrument, whose usual one is ${fiducial.toFixed(2)}.`;
  if (perSecond < fiducial - FIDUCIAL_TOLERANCE.below) return `${usual} Was it cloudy? If not: ${UNITS_ADVICE}`;
  return perSecond > fiducial + FIDUCIAL_TOLERANCE.above ? `${usual} ${UNITS_ADVICE}` : undefined;
}

/** Reasons to distrust a zero point. `fiducial` is the instrument's usual one, for one second. */
export function doubtsAbout(
  { zp, sigma, ngood, used }: ZeroPoint,
  exposureTimeSec: number | undefined,
  fiducial: number | undefined,
): string[] {
  const isScattered = sigma > MAX_USUAL_SIGMA_MAG || ngood < used.length / 2;
  return [
    doubtOfLevel(zp, exposureTimeSec, fiducial),
    ngood < MIN_USUAL_STARS && `the zero point rests on only ${counted(ngood, "star")}.`,
    isScattered &&
      `the stars disagree: ${ngood} of ${used.length} were kept, and scatter by ${sigma.toFixed(2)} mag. ` +
        "The catalogue's band may not be the camera's, or may need a colour term.",
  ].filter((doubt) => typeof doubt === "string");
}
