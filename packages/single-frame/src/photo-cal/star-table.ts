import { Table } from "@skyloom/table";
import type { MagnitudeArrays, ReferenceMatches } from "./magnitude-arrays.ts";
import type { ZeroPoint } from "./zero-point.ts";

/** One row for each calibration star, with its residual and what became of it. */
export function tabulateStars(
  { sources, references }: ReferenceMatches,
  { srcMag, refMag, magErr, refFluxFieldList }: MagnitudeArrays,
  { zp, zpErr, sigma, ngood }: ZeroPoint,
  used: Uint8Array,
  reserved: Uint8Array,
): Table {
  const mag = srcMag.map((instrumental) => instrumental + zp);
  const rejected = used.map((isUsed, row) => (isUsed || reserved[row] ? 0 : 1));
  return new Table(
    {
      sourceId: { data: sources.ids("id"), doc: "The source's id." },
      refId: { data: references.ids("id"), doc: "The reference object's id." },
      x: { data: sources.numbers("slot_Centroid_x"), unit: "pixel", doc: "The source's centroid." },
      y: { data: sources.numbers("slot_Centroid_y"), unit: "pixel", doc: "The source's centroid." },
      mag: { data: mag, unit: "mag", doc: "The source's calibrated magnitude." },
      refMag: { data: refMag, unit: "mag", doc: "The reference magnitude, with any colour term." },
      residual: { data: mag.map((each, row) => each - refMag[row]), unit: "mag", doc: "mag less refMag." },
      magErr: { data: magErr, unit: "mag", doc: "The error of the residual." },
      used: { data: used, type: "flag", doc: "The star was used for the zero point." },
      reserved: { data: reserved, type: "flag", doc: "The star was held out, to test the zero point." },
      rejected: { data: rejected, type: "flag", doc: "The star was clipped as an outlier." },
    },
    { meta: { zeroPoint: zp, zeroPointErr: zpErr, sigma, ngood, refFluxFieldList } },
  );
}
