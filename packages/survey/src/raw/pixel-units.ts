import type { Hdu } from "@skyloom/fits";
import type { AmplifierKey, FrameHeader } from "../instrument/frame-header.ts";
import { MAG_PER_RELATIVE_FLUX } from "../photo-calib/magnitudes.ts";

// What the numbers in an image stand for.

/** Above this, GAIN is a CMOS camera's setting. */
const MAX_GAIN = 40;
const ELECTRONS = /^(e-?|electrons?)(\b|$)/i;
const PER_SECOND = /\/ ?s(ec(ond)?)?\b|\bs(\*\*|\^)?-1|^cps$/i;
const FLUX_UNIT = /jy|jansky|magg|mgy|erg/i;

/** Capture programs write a CMOS camera's two dials as GAIN and OFFSET. */
function isCameraSetting(header: FrameHeader, amplifier: AmplifierKey): boolean {
  const { keyword, value } = header.find("gain", amplifier) ?? {};
  const hasOffsetDial = ["OFFSET", "BLKLEVEL"].some((dial) => Number.isInteger(header.get(dial)));
  return Number(value) >= MAX_GAIN || (keyword === "GAIN" && Number.isInteger(value) && hasOffsetDial);
}

/** Electrons for each unit of the pixels. A header's gain is for raw counts, which BUNIT may say they no longer are. */
export function readGain(header: FrameHeader, amplifier: AmplifierKey): number | undefined {
  const stated = header.number("gain", amplifier);
  if (header.isGiven("gain")) return stated;
  const unit = String(header.get("BUNIT") ?? "");
  if (FLUX_UNIT.test(unit)) return undefined;
  const perCount = ELECTRONS.test(unit) ? 1 : isCameraSetting(header, amplifier) ? undefined : stated;
  const seconds = PER_SECOND.test(unit) ? header.number("exposureTime") : 1;
  return perCount && seconds ? perCount * seconds : undefined;
}

/** An HDU's pixels, in proportion to the light. Pan-STARRS stores the asinh of its fluxes. */
export function readLinearImage(hdu: Hdu): Float32Array {
  const { data } = hdu.readImage({ as: "float32" });
  const [softening, offset] = [hdu.header.number("BSOFTEN"), hdu.header.number("BOFFSET")];
  if (softening === undefined || offset === undefined) return data;
  for (let i = 0; i < data.length; i++) data[i] = offset + 2 * softening * Math.sinh(data[i] / MAG_PER_RELATIVE_FLUX);
  return data;
}

/** The largest value that the file's integers can hold. */
export function readCeiling({ header }: Hdu): number | undefined {
  const bits = header.number("BITPIX") ?? 0;
  if ((bits !== 8 && bits !== 16) || header.has("BSOFTEN")) return undefined;
  return (bits === 8 ? 255 : 32_767) * (header.number("BSCALE") ?? 1) + (header.number("BZERO") ?? 0);
}
