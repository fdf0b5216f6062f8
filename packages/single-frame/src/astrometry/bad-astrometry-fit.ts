import { UserError } from "@skyloom/base";
import type { Exposure } from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import { withCoordinates } from "./astrometry-result.ts";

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
