import type { Found, FrameHeader } from "./frame-header.ts";

export const NO_FILTER = "unfiltered";
const EMPTY_SLOT = /^(open|empty|none|clear|air|free|no ?filter)\b/i;
const LOWER_CASE_SYSTEM = /^(sdss|sloan|ps1?|panstarrs|ztf|hsc|lsst|gunn|skymapper)$/i;
/** `special` and `high` are ESO's Bessell filters. */
const UPPER_CASE_SYSTEM = /^(johnson|cousins|bess?ell?|bess|harris|kron|mould|special|high)$/i;
const OTHER_WORD = /^(decam|des|filter|band|bb|prime|astrodon|baader|chroma|photometric|(mp|eso)\d+|[a-z]?\d{3,})$/i;

/** The filter in the beam: of several wheels, the first that is not at an empty slot. */
export function findFilter(header: FrameHeader): Found | undefined {
  const wheels = header.findAll("filter");
  const named = wheels.filter(({ value }) => typeof value === "string" && !EMPTY_SLOT.test(value));
  return named[0] ?? wheels[0];
}

export function readFilter(header: FrameHeader): { physicalFilter: string; band: string } {
  const physicalFilter = String(findFilter(header)?.value ?? NO_FILTER).trim();
  const { bands } = header.instrument;
  return {
    physicalFilter,
    band: Object.hasOwn(bands, physicalFilter) ? bands[physicalFilter] : guessBand(physicalFilter),
  };
}

/** `r` for the likes of "SDSS-r", "r'", "rp" and "HSC-R2". A name that is not plainly a broad band stays as it is. */
export function guessBand(filter: string): string {
  const words = filter
    .replace(/^(sdss|sloan|bessell?|johnson)(?=[a-z])(?!l\b)/i, "$1 ")
    .split(/[^A-Za-z0-9]+/)
    .filter((word) => word !== "" && !/^\d+$/.test(word));
  const rest = words.filter(
    (word) => ![LOWER_CASE_SYSTEM, UPPER_CASE_SYSTEM, OTHER_WORD].some((kind) => kind.test(word)),
  );
  const isLowerCase = words.some((word) => LOWER_CASE_SYSTEM.test(word)) || filter.includes("'");
  if (rest.length === 1) {
    const sloan = /^S([UGRIZ])$/.exec(rest[0])?.[1];
    const letter = /^([UBVRIZYGubvgrizy])[pscj2]?$/.exec(rest[0])?.[1];
    if (sloan) return sloan.toLowerCase();
    if (letter && isLowerCase) return letter.toLowerCase();
    const isUpperCase = words.some((word) => UPPER_CASE_SYSTEM.test(word)) && letter !== "g";
    if (letter) return isUpperCase ? letter.toUpperCase() : letter;
  }
  return filter.replace(/[^\p{L}\p{N}]+/gu, "_").replace(/^_|_$/g, "") || NO_FILTER;
}
