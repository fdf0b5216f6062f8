import { UserError } from "@skyloom/base";
import { hasCelestialWcs, type SipTerm, Wcs } from "@skyloom/sky";
import { boxCenter } from "../exposure/box.ts";
import type { FrameHeader } from "../instrument/frame-header.ts";
import { readPointing } from "../instrument/read-visit-info.ts";
import { type AmplifierLayout, type DetectorLayout, toDetectorPixel } from "./detector-layout.ts";

export interface DetectorWcs {
  readonly wcs: Wcs;
  /** `pointing` means that only the position and scale are known: north is taken to be up. */
  readonly origin: "header" | "pointing";
}

const ARCSEC_PER_MICRON_AT_ONE_MM = 206.265;

/** The WCS of an amplifier's HDU, for the pixels of the trimmed detector. */
function moveToDetector(wcs: Wcs, amplifier: AmplifierLayout): Wcs {
  const { crpix, cd, sip } = wcs.definition;
  const [signX, signY] = [amplifier.place.flipX ? -1 : 1, amplifier.place.flipY ? -1 : 1];
  const flip = (terms: readonly SipTerm[], sign: number): SipTerm[] =>
    terms.map(([p, q, coefficient]) => [p, q, coefficient * sign * signX ** p * signY ** q]);
  const { x, y } = toDetectorPixel(amplifier, crpix[0], crpix[1]);
  return new Wcs({
    ...wcs.definition,
    crpix: [x, y],
    cd: [cd[0] * signX, cd[1] * signY, cd[2] * signX, cd[3] * signY],
    ...(sip && { sip: { a: flip(sip.a, signX), b: flip(sip.b, signY) } }),
  });
}

export function readPixelScaleArcsec(header: FrameHeader): number | undefined {
  const [pixelMicrons, focalLength] = [header.number("pixelSize"), header.number("focalLength")];
  if (header.find("pixelScale") || !pixelMicrons || !focalLength) return header.number("pixelScale");
  const isInMetres = /\[m\]|\bmet(er|re)s?\b/i.test(header.comment(header.find("focalLength")?.keyword));
  return (ARCSEC_PER_MICRON_AT_ONE_MM * pixelMicrons) / (isInMetres ? 1000 * focalLength : focalLength);
}

function wcsFromHeader({ amplifiers, header }: DetectorLayout): Wcs | undefined {
  // A pointing or a scale that the user gave is there to replace a header's wrong one.
  const isReplaced = header.isGiven("ra") || header.isGiven("pixelScale");
  if (!hasCelestialWcs(header) || (isReplaced && wcsFromPointing({ header, width: 1, height: 1 }))) return undefined;
  const wcs = Wcs.fromHeader(header).toJ2000();
  const [first] = amplifiers;
  const isOfWholeDetector = !hasCelestialWcs(first.hdu.header) && amplifiers.some(({ hdu }) => hdu !== first.hdu);
  return isOfWholeDetector ? wcs : moveToDetector(wcs, first);
}

function wcsFromPointing({
  header,
  width,
  height,
}: Pick<DetectorLayout, "header" | "width" | "height">): Wcs | undefined {
  const [center, pixelScaleArcsec] = [readPointing(header), readPixelScaleArcsec(header)];
  if (!center || !pixelScaleArcsec) return undefined;
  return Wcs.fromPointing({ center, pixelScaleArcsec, pixel: boxCenter({ x0: 0, y0: 0, width, height }) });
}

/** The header's WCS, or else one made from the pointing and the pixel scale. */
export function readDetectorWcs(detector: DetectorLayout): DetectorWcs | undefined {
  try {
    const wcs = wcsFromHeader(detector);
    if (wcs) return { wcs, origin: "header" };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.message, {
      hint: "To start from the pointing instead, give values.pixelScale (arcsec) in the instrument file.",
    });
  }
  const wcs = wcsFromPointing(detector);
  return wcs && { wcs, origin: "pointing" };
}
