import type { HeaderCards } from "@skyloom/sky";
import type { FrameHeader } from "../instrument/frame-header.ts";

const LINEAR_CARD = /^(CRVAL|CRPIX|CDELT|CROTA|CUNIT|CD\d|PC\d|EQUINOX|EPOCH|RADESYS|RADECSYS)/;

/** Only the header's reference point and matrix, in the given projection. */
export function linearCards(header: FrameHeader, projection = "TAN"): HeaderCards {
  const isSwapped = String(header.get("CTYPE1")).startsWith("DEC");
  const types = {
    [isSwapped ? "CTYPE2" : "CTYPE1"]: `RA---${projection}`,
    [isSwapped ? "CTYPE1" : "CTYPE2"]: `DEC--${projection}`,
  };
  return { get: (keyword: string) => types[keyword] ?? (LINEAR_CARD.test(keyword) ? header.get(keyword) : undefined) };
}
