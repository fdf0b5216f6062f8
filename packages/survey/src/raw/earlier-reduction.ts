import type { Wcs } from "@skyloom/sky";
import type { FrameHeader } from "../instrument/frame-header.ts";
import { PhotoCalib } from "../photo-calib/photo-calib.ts";

// What the header of a frame that another program has reduced says of that work.

export type CalibrationStep = "bias" | "dark" | "flat";

const PLAUSIBLE_ZERO_POINT = { min: 5, max: 45 };

const DONE_KEYWORDS: Readonly<Record<CalibrationStep, readonly string[]>> = {
  bias: ["ZEROCOR", "BIASCOR", "BIASCORR", "SUBBIAS", "BIASSUB", "DESBIAS", "L1STATBI"],
  dark: ["DARKCOR", "DARKCORR", "SUBDARK", "DARKSUB", "L1STATDA"],
  flat: ["FLATCOR", "FLATCORR", "DESFLAT", "L1STATFL"],
};

export function appliedSteps(header: FrameHeader): CalibrationStep[] {
  const isDone = (keyword: string): boolean =>
    !/^(|0|f|false|no|none|omit|perform)$/i.test(String(header.get(keyword) ?? ""));
  const letters = /^[BDFM]+$/.exec(String(header.get("CALSTAT")))?.[0].toLowerCase() ?? "";
  const isMasterFlat = /master.*flat/i.test(header.text("frameType") ?? "");
  return (["bias", "dark", "flat"] as const).filter(
    (step) => letters.includes(step[0]) || DONE_KEYWORDS[step].some(isDone) || (isMasterFlat && step !== "flat"),
  );
}

export function readPhotoCalib(header: FrameHeader): PhotoCalib | undefined {
  const perSecond = header.number("zeroPointPerSecond") ?? Number.NaN;
  const candidates = [
    { quantity: "zeroPoint", value: header.number("zeroPoint") ?? Number.NaN },
    {
      quantity: "zeroPointPerSecond",
      value: perSecond + 2.5 * Math.log10(header.number("exposureTime") ?? Number.NaN),
    },
  ] as const;
  const usable = candidates.filter(({ value }) => value > PLAUSIBLE_ZERO_POINT.min && value < PLAUSIBLE_ZERO_POINT.max);
  const chosen = usable.find(({ quantity }) => header.isGiven(quantity)) ?? usable[0];
  return chosen && PhotoCalib.fromZeroPoint(chosen.value, header.number("zeroPointErr"));
}

/** The seeing in pixels. A card's comment has the last word on its unit. */
export function readFwhmPx(header: FrameHeader, wcs: Wcs | undefined): number | undefined {
  const quantity = header.find("fwhm") && !header.isGiven("fwhmArcsec") ? "fwhm" : "fwhmArcsec";
  const [fwhm, comment] = [header.number(quantity), header.comment(header.find(quantity)?.keyword)];
  const isInArcsec = /arcs/i.test(comment) || (quantity === "fwhmArcsec" && !/pix/i.test(comment));
  return isInArcsec ? fwhm && wcs && fwhm / wcs.pixelScaleArcsec() : fwhm;
}
