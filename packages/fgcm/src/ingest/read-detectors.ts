import { indicesTo } from "../grouping.ts";
import type { InputTable } from "./input-table.ts";

/** A row of fgcm's table of CCD offsets. What the table does not give is NaN. */
export interface Detector {
  readonly id: number;
  readonly eastDeg: number;
  readonly northDeg: number;
  readonly eastSizeDeg: number;
  readonly northSizeDeg: number;
  readonly width: number;
  readonly height: number;
}

/** In order of their numbers. */
export function readDetectors(file: InputTable, ccdField: string): Detector[] {
  const ids = file.ids(!file.has(ccdField) && file.has("CCDNUM") ? "CCDNUM" : ccdField, "ccdField");
  const [east, north] = [file.numbers("DELTA_RA"), file.numbers("DELTA_DEC")];
  const [eastSize, northSize] = [file.numbers("RA_SIZE"), file.numbers("DEC_SIZE")];
  const [width, height] = [file.optionalNumbers("X_SIZE"), file.optionalNumbers("Y_SIZE")];
  const detectors = indicesTo(ids.length).map((row) => ({
    id: ids[row],
    eastDeg: east[row],
    northDeg: north[row],
    eastSizeDeg: Math.abs(eastSize[row]),
    northSizeDeg: Math.abs(northSize[row]),
    width: width[row] > 0 ? width[row] : Number.NaN,
    height: height[row] > 0 ? height[row] : Number.NaN,
  }));
  const bad = detectors.find(
    (ccd) => !(Number.isFinite(ccd.eastDeg + ccd.northDeg) && ccd.eastSizeDeg * ccd.northSizeDeg > 0),
  );
  if (bad) throw file.error(`CCD ${bad.id} has no valid offset or size.`, "Give all four in degrees.");
  return detectors.sort((a, b) => a.id - b.id);
}

/** For a survey with no table of offsets, whose observations have pixel positions. */
export function detectorsSeenIn(ccdNumbers: Float64Array): Detector[] {
  const unknown = Number.NaN;
  const geometry = {
    eastDeg: 0,
    northDeg: 0,
    eastSizeDeg: unknown,
    northSizeDeg: unknown,
    width: unknown,
    height: unknown,
  };
  return [...new Set(ccdNumbers)].sort((a, b) => a - b).map((id) => ({ id, ...geometry }));
}
