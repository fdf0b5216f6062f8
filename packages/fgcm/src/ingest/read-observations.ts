import type { Logger } from "@skyloom/base";
import { gather } from "../grouping.ts";
import type { ObservationColumns } from "../stars/catalogs.ts";
import { type InputTable, listSome } from "./input-table.ts";
import type { Detector } from "./read-detectors.ts";
import type { Exposures } from "./read-exposures.ts";
import type { SurveyConfig } from "./survey-config.ts";

/** Observations that are yet to be placed on their detectors. Frames run through the detectors of each visit. */
export interface RawObservations extends Omit<ObservationColumns, "u" | "v"> {
  readonly pixels?: { readonly x: Float32Array; readonly y: Float32Array };
}

/** fgcm and its users write 99 or -9999 for a magnitude that is missing. */
export const MAX_MAG = 90;

export function readObservations(
  file: InputTable,
  config: SurveyConfig,
  exposures: Exposures,
  detectors: readonly Detector[],
  log: Logger,
): RawObservations {
  const frame = findFrames(file, config, exposures, detectors, log);
  const [ra, dec] = [file.angles("RA", "ra"), file.angles("DEC", "dec")];
  const [mag, magErr] = [file.floats("MAG"), file.floats("MAGERR")];
  const pixels = readPixels(file);

  const rows = new Int32Array(frame.length);
  let [count, invalid] = [0, 0];
  for (let row = 0; row < frame.length; row++) {
    if (frame[row] < 0) continue;
    const hasMag = Math.abs(mag[row]) < MAX_MAG && magErr[row] > 0 && magErr[row] < MAX_MAG;
    const hasPlace = Number.isFinite(ra[row]) && Math.abs(dec[row]) <= 90;
    if (hasMag && hasPlace && (!pixels || Number.isFinite(pixels.x[row] + pixels.y[row]))) rows[count++] = row;
    else invalid++;
  }
  if (count === 0) {
    throw file.error(
      "no observation can be used.",
      `Each needs a MAG, a MAGERR above 0, a position and a listed ${config.expField}.`,
    );
  }
  if (invalid > 0)
    log.warn(`${invalid} observations are left out: their MAG, MAGERR or position is missing or not valid.`);

  if (count === frame.length) return { frame, ra, dec, instMag: mag, instMagErr: magErr, pixels };
  const kept = rows.subarray(0, count);
  return {
    frame: gather(Int32Array, frame, kept),
    ra: gather(Float64Array, ra, kept),
    dec: gather(Float64Array, dec, kept),
    instMag: gather(Float32Array, mag, kept),
    instMagErr: gather(Float32Array, magErr, kept),
    pixels: pixels && { x: gather(Float32Array, pixels.x, kept), y: gather(Float32Array, pixels.y, kept) },
  };
}

/** Columns that are there but were never filled count as missing. */
function readPixels(file: InputTable): RawObservations["pixels"] {
  if (!file.has("X") || !file.has("Y")) return undefined;
  const [x, y] = [file.floats("X"), file.floats("Y")];
  return x.some((value) => value > 0) && y.some((value) => value > 0) ? { x, y } : undefined;
}

/** Each row's frame, or -1 if its exposure is not to be calibrated. */
function findFrames(
  file: InputTable,
  config: SurveyConfig,
  { visits, listed }: Exposures,
  detectors: readonly Detector[],
  log: Logger,
): Int32Array {
  const exposureIds = file.integers(config.expField, "expField");
  const ccdNumbers = file.integers(config.ccdField, "ccdField");
  const filters = file.has("FILTERNAME") ? file.strings("FILTERNAME") : undefined;
  const visitRows = new Map(visits.map(({ visit }, row) => [visit, row]));
  const detectorRows = new Map(detectors.map(({ id }, row) => [id, row]));
  const frame = new Int32Array(exposureIds.length).fill(-1);
  const unlisted = new Set<number>();

  for (let row = 0; row < frame.length; row++) {
    const visitRow = visitRows.get(exposureIds[row]);
    if (visitRow === undefined) {
      if (!listed.has(exposureIds[row])) unlisted.add(exposureIds[row]);
      continue;
    }
    const detectorRow = detectorRows.get(ccdNumbers[row]);
    if (detectorRow === undefined) {
      throw file.error(`row ${row + 1} is on CCD ${ccdNumbers[row]}, which is not in ccdOffsetFile.`, "Add it there.");
    }
    const { physical_filter: filter, visit } = visits[visitRow];
    if (filters && filters[row] !== filter && filters[row].trim() !== filter) {
      throw file.error(
        `row ${row + 1} is in filter "${filters[row]}", but exposureFile has exposure ${visit} in "${filter}".`,
        "Check that both files number the exposures alike.",
      );
    }
    frame[row] = visitRow * detectors.length + detectorRow;
  }
  if (unlisted.size > 0) {
    log.warn(`observations are left out because exposureFile does not list their exposures: ${listSome(unlisted)}.`);
  }
  return frame;
}
