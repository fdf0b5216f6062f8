import { UserError } from "@skyloom/base";
import { hasCelestialWcs, type SipTerm, separationArcsec, Wcs } from "@skyloom/sky";
import { boxCenter } from "../exposure/box.ts";
import type { FrameHeader } from "../instrument/frame-header.ts";
import { MAX_POINTING_OFFSET_DEG, readPointing } from "../instrument/read-visit-info.ts";
import { type AmplifierLayout, type DetectorLayout, toDetectorPixel } from "./detector-layout.ts";
import { linearCards } from "./linear-cards.ts";

export interface DetectorWcs {
  readonly wcs: Wcs;
  /** A `linear` WCS lacks the header's projection and distortion. With only a `pointing`, north is taken to be up. */
  readonly origin: "header" | "linear" | "pointing";
}

const MAX_PIXEL_DEG = 0.05;
const PLACEHOLDER_PIXEL_DEG = 0.5;
/** Only a fisheye is shorter, so a smaller number is in metres. */
const MIN_FOCAL_LENGTH_MM = 12;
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

function readPixelScaleArcsec(header: FrameHeader): number | undefined {
  const [pixelMicrons, focalLength] = [header.number("pixelSize"), header.number("focalLength")];
  if (header.find("pixelScale") || !pixelMicrons || !focalLength) return header.number("pixelScale");
  const isInMetres =
    focalLength < MIN_FOCAL_LENGTH_MM ||
    /\[m\]|\bmet(er|re)s?\b/i.test(header.comment(header.find("focalLength")?.keyword));
  return (ARCSEC_PER_MICRON_AT_ONE_MM * pixelMicrons) / (isInMetres ? 1000 * focalLength : focalLength);
}

/** Some cameras write all of a WCS but its type. */
function hasUntypedWcs(header: FrameHeader): boolean {
  const step = Math.hypot(Number(header.get("CD1_1") ?? header.get("CDELT1")), Number(header.get("CD1_2") ?? 0));
  const isOfSky = /^(RA|$)/i.test(String(header.get("CTYPE1") ?? ""));
  return (
    isOfSky &&
    step > 0 &&
    step < MAX_PIXEL_DEG &&
    header.get("CRVAL2") !== undefined &&
    header.get("CRPIX2") !== undefined
  );
}

/** Some programs fill the cards with defaults until the frame is solved: pixels of a degree, or RA and Dec of 0. */
function isPlaceholder(wcs: Wcs, header: FrameHeader): boolean {
  const pointing = readPointing(header);
  const isAtOrigin = wcs.definition.crval.every((angle) => angle === 0);
  const pointsElsewhere = pointing && separationArcsec(pointing, { ra: 0, dec: 0 }) > 3600 * MAX_POINTING_OFFSET_DEG;
  return wcs.pixelScaleArcsec() > 3600 * PLACEHOLDER_PIXEL_DEG || (isAtOrigin && pointsElsewhere === true);
}

function wcsFromHeader({ amplifiers, header }: DetectorLayout): DetectorWcs | undefined {
  const projection = header.text("projection")?.toUpperCase();
  const isWhole = projection === undefined && hasCelestialWcs(header);
  if (!hasCelestialWcs(header) && !hasUntypedWcs(header)) return undefined;
  const wcs = Wcs.fromHeader(isWhole ? header : linearCards(header, projection)).toJ2000();
  if (isPlaceholder(wcs, header)) return undefined;
  const [first] = amplifiers;
  const isOfWholeDetector = !first.hdu.header.has("CRPIX1") && amplifiers.some(({ hdu }) => hdu !== first.hdu);
  return { wcs: isOfWholeDetector ? wcs : moveToDetector(wcs, first), origin: isWhole ? "header" : "linear" };
}

function wcsFromPointing({ header, width, height }: DetectorLayout): DetectorWcs | undefined {
  const [center, pixelScaleArcsec] = [readPointing(header), readPixelScaleArcsec(header)];
  if (!center || !pixelScaleArcsec) return undefined;
  return {
    wcs: Wcs.fromPointing({ center, pixelScaleArcsec, pixel: boxCenter({ x0: 0, y0: 0, width, height }) }),
    origin: "pointing",
  };
}

/** The header's WCS, or else one made from the pointing and the pixel scale. */
export function readDetectorWcs(detector: DetectorLayout): DetectorWcs | undefined {
  // A pointing or a scale that the user gave is there to replace a header's wrong one.
  const replacement =
    detector.header.isGiven("ra") || detector.header.isGiven("pixelScale") ? wcsFromPointing(detector) : undefined;
  try {
    return replacement ?? wcsFromHeader(detector) ?? wcsFromPointing(detector);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.message, {
      hint:
        'An instrument file (--instrument FILE.yaml) can start from its linear part, with "values: { projection: TAN }", ' +
        'or from the pointing, with "values: { pixelScale: ARCSEC }".',
    });
  }
}
