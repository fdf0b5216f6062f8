import { UserError } from "@skyloom/base";
import type { Exposure } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { requireWcs } from "../reference-matching.ts";
import { withCoordinates } from "./astrometry-result.ts";
import type { Candidates } from "./candidates.ts";

/** The field was not recognised, or the WCS fitted to it cannot be trusted. */
export class BadAstrometryFit extends UserError {
  override name = "BadAstrometryFit";
  /** With no WCS, for a caller that carries on without one. */
  readonly exposure: Exposure;
  /** With NaN coordinates. */
  readonly sourceCat: Table;

  constructor(what: string, hint: string, { exposure, sourceCat }: { exposure: Exposure; sourceCat: Table }) {
    super(what, { hint });
    const unknown = new Float64Array(sourceCat.numRows).fill(Number.NaN);
    this.exposure = exposure.with({ wcs: undefined });
    this.sourceCat = withCoordinates(sourceCat, { ra: unknown, dec: unknown });
  }
}

/** Says why no pattern was found. `offsetSetting` is where a user widens the search. */
export function unrecognizedField(
  candidates: Candidates,
  maxOffsetArcsec: number,
  offsetSetting: string,
): BadAstrometryFit {
  const { exposure, sources, references, census } = candidates;
  if (sources.length < 3) {
    return new BadAstrometryFit(
      "the frame has too few good sources to recognise its field.",
      `${census}\n  Look at the frame for cloud, poor focus or trailing.`,
      candidates,
    );
  }
  const wcs = requireWcs(exposure);
  const { ra, dec } = wcs.footprint(exposure.bbox).center;
  const fault =
    references.length > 0
      ? "no pattern of the frame's stars is in the reference catalogue"
      : "the reference catalogue has no stars";
  const checks = `Check that the catalogue covers the field, and the pixel scale (${wcs.pixelScaleArcsec().toPrecision(3)}").`;
  return new BadAstrometryFit(
    `${fault} within ${maxOffsetArcsec}" of RA ${ra.toFixed(4)}, Dec ${dec.toFixed(4)}.`,
    `${census}\n  ${checks} For a worse pointing, raise ${offsetSetting}.`,
    candidates,
  );
}
