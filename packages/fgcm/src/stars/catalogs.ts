import { type Column, Table } from "@skyloom/table";
import { gather } from "../grouping.ts";

/** What is known of one visit. A number that is not known is NaN. */
export interface VisitRow {
  readonly visit: number;
  readonly physical_filter: string;
  readonly band: string;
  readonly mjd: number;
  readonly exposureTime: number;
  readonly telRa: number;
  readonly telDec: number;
  readonly hourAngle: number;
  readonly latitude: number;
  readonly secZenith: number;
  readonly pressure: number;
  readonly seeing: number;
  readonly deltaAper: number;
  readonly skyBackground: number;
  readonly singleFrameZpt: number;
}

/** Where a detector lies on the sky about the telescope's pointing, as u and v run from -1 to 1 over it. */
export interface FramePlacement {
  readonly east: number;
  readonly eastPerU: number;
  readonly eastPerV: number;
  readonly north: number;
  readonly northPerU: number;
  readonly northPerV: number;
}

/** The magnitudes that were added to a frame's observations for the area of a pixel, as a polynomial in u and v. */
export interface AreaCorrection {
  readonly areaU: number;
  readonly areaV: number;
  readonly areaUU: number;
  readonly areaUV: number;
  readonly areaVV: number;
}

export const NO_AREA_CORRECTION: AreaCorrection = { areaU: 0, areaV: 0, areaUU: 0, areaUV: 0, areaVV: 0 };

export function areaCorrectionAt(area: AreaCorrection, u: number, v: number): number {
  return u * (area.areaU + u * area.areaUU + v * area.areaUV) + v * (area.areaV + v * area.areaVV);
}

/** One detector of one visit. Its size is zero when pixel positions are not known. */
export interface FrameRow extends FramePlacement, AreaCorrection {
  readonly visit: number;
  readonly detector: number;
  readonly x0: number;
  readonly y0: number;
  readonly width: number;
  readonly height: number;
  readonly singleFrameZpt: number;
  readonly singleFrameZptErr: number;
}

/** The columns of `fgcmStarObservations` that both ways in fill. */
export interface ObservationColumns {
  readonly frame: Int32Array;
  readonly ra: Float64Array;
  readonly dec: Float64Array;
  readonly u: Float32Array;
  readonly v: Float32Array;
  readonly instMag: Float32Array;
  readonly instMagErr: Float32Array;
}

/** A survey's photometry before stars are matched. Visits are in order of their ids, and frames in that order too. */
export interface Measurements {
  readonly visits: Table;
  readonly frames: Table;
  readonly observations: Table;
}

/** The outputs of buildStars. */
export interface StarCatalogs extends Measurements {
  readonly starIds: Table;
  readonly starIndices: Table;
  readonly referenceStars?: Table;
}

export type FieldDocs<Row> = { readonly [Name in keyof Row]: Partial<Pick<Column, "type" | "unit">> & { doc: string } };

export const VISIT_FIELDS: FieldDocs<VisitRow> = {
  visit: { type: "int64", doc: "The visit's id." },
  physical_filter: { type: "string", doc: "The filter." },
  band: { type: "string", doc: "The band that the filter is calibrated to." },
  mjd: { unit: "d", doc: "The time, as a modified Julian date." },
  exposureTime: { unit: "s", doc: "The exposure time." },
  telRa: { unit: "deg", doc: "The right ascension of the pointing." },
  telDec: { unit: "deg", doc: "The declination of the pointing." },
  hourAngle: { unit: "deg", doc: "The hour angle of the pointing." },
  latitude: { unit: "deg", doc: "The observatory's latitude." },
  secZenith: { doc: "The secant of the pointing's zenith distance." },
  pressure: { unit: "hPa", doc: "The barometric pressure." },
  seeing: { doc: "The width of the PSF: its FWHM in arcsec, or the values of fgcm's seeingField." },
  deltaAper: { unit: "mag", doc: "The stars' median magnitude in the inner aperture less that in the outer." },
  skyBackground: { doc: "The sky level: counts in a pixel, or the values of fgcm's skyBrightnessField." },
  singleFrameZpt: { unit: "mag", doc: "The median of the frames' own zero points." },
};

export const FRAME_FIELDS: FieldDocs<FrameRow> = {
  visit: VISIT_FIELDS.visit,
  detector: { type: "int32", doc: "The detector's number." },
  x0: { unit: "pixel", doc: "The first column." },
  y0: { unit: "pixel", doc: "The first row." },
  width: { unit: "pixel", doc: "The number of columns; 0 when the observations have no pixel positions." },
  height: { unit: "pixel", doc: "The number of rows; 0 when the observations have no pixel positions." },
  singleFrameZpt: { unit: "mag", doc: "The zero point of the calexp." },
  singleFrameZptErr: { unit: "mag", doc: "Its error." },
  east: { unit: "deg", doc: "How far east of the pointing the detector's centre lies." },
  eastPerU: { unit: "deg", doc: "The eastward step from the centre to the last column." },
  eastPerV: { unit: "deg", doc: "The eastward step from the centre to the last row." },
  north: { unit: "deg", doc: "How far north of the pointing the detector's centre lies." },
  northPerU: { unit: "deg", doc: "The northward step from the centre to the last column." },
  northPerV: { unit: "deg", doc: "The northward step from the centre to the last row." },
  areaU: { unit: "mag", doc: "The coefficient of u in the correction for the WCS's Jacobian." },
  areaV: { unit: "mag", doc: "That of v." },
  areaUU: { unit: "mag", doc: "That of u squared." },
  areaUV: { unit: "mag", doc: "That of u v." },
  areaVV: { unit: "mag", doc: "That of v squared." },
};

export function observationTable(columns: ObservationColumns): Table {
  return new Table({
    frame: { data: columns.frame, doc: "The row of fgcmFrameCatalog." },
    ra: { data: columns.ra, unit: "deg", doc: "Right ascension." },
    dec: { data: columns.dec, unit: "deg", doc: "Declination." },
    u: { data: columns.u, doc: "The position along the detector's x, from -1 to 1." },
    v: { data: columns.v, doc: "The position along the detector's y, from -1 to 1." },
    instMag: { data: columns.instMag, unit: "mag", doc: "-2.5 log10 of the counts in a second." },
    instMagErr: { data: columns.instMagErr, unit: "mag", doc: "Its error." },
  });
}

export function observationsWithIds({ frames, observations }: Measurements): Table {
  const rows = observations.column("frame") as Int32Array;
  const visitOfFrame = frames.ids("visit");
  const visits = new BigInt64Array(rows.length);
  for (let i = 0; i < rows.length; i++) visits[i] = visitOfFrame[rows[i]];
  return observations.withColumns({
    visit: { ...FRAME_FIELDS.visit, data: visits },
    detector: { ...FRAME_FIELDS.detector, data: gather(Int32Array, frames.numbers("detector"), rows) },
  });
}

/** The rows of a table that was made from `fields`, with 64-bit ids as plain numbers. */
export function rowsOf<Row>(table: Table, fields: FieldDocs<Row>): Row[] {
  const columns = (Object.keys(fields) as (keyof Row & string)[]).map((name) => ({
    name,
    values: fields[name].type === "string" ? table.strings(name) : table.numbers(name),
  }));
  return Array.from({ length: table.numRows }, (_, index) => {
    const row: Record<string, string | number> = {};
    for (const { name, values } of columns) row[name] = values[index];
    return row as Row;
  });
}

/** For each frame, the row of its visit. */
export function visitRowsOfFrames({ visits, frames }: Omit<Measurements, "observations">): Int32Array {
  const rowOfVisit = new Map(Array.from(visits.numbers("visit"), (visit, row) => [visit, row]));
  return Int32Array.from(frames.numbers("visit"), (visit) => rowOfVisit.get(visit) ?? -1);
}

/** A pixel position as u or v: -1 and 1 at the outer edges of the first and last pixels. */
export function toUnitRange(position: number, first: number, length: number): number {
  return (2 * (position - first + 0.5)) / length - 1;
}
