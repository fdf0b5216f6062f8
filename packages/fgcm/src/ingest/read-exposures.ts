import type { Logger } from "@skyloom/base";
import { cosZenith } from "@skyloom/sky";
import { MAX_SEC_ZENITH } from "../atmosphere/atmosphere.ts";
import { plausiblePressure } from "../atmosphere/sites.ts";
import { indicesTo } from "../grouping.ts";
import type { VisitRow } from "../stars/catalogs.ts";
import { type InputTable, listSome } from "./input-table.ts";
import type { SurveyConfig } from "./survey-config.ts";

/** From the first Julian date that could be mistaken for a modified one. */
const MAX_MJD = 1e6;

export interface Exposures {
  /** Those to calibrate, in order of their ids. */
  readonly visits: readonly VisitRow[];
  /** The ids of all in the table. */
  readonly listed: ReadonlySet<number>;
}

export function readExposures(file: InputTable, config: SurveyConfig, log: Logger): Exposures {
  const all = readRows(file, config, log);
  const isComplete = (row: VisitRow): boolean =>
    row.exposureTime > 0 &&
    row.mjd > 0 &&
    Number.isFinite(row.exposureTime + row.mjd + row.telRa) &&
    Math.abs(row.telDec) <= 90;
  const otherFilters = new Set(all.filter((row) => row.band === "").map((row) => row.physical_filter));
  const incomplete = all.filter((row) => row.band !== "" && !isComplete(row));
  const visits = all.filter((row) => row.band !== "" && isComplete(row)).sort((a, b) => a.visit - b.visit);

  if (otherFilters.size > 0) {
    log.warn(`exposures in ${listSome(otherFilters)} are left out: bands and filterToBand do not name these filters.`);
  }
  if (incomplete.length > 0) {
    const ids = listSome(incomplete.map((row) => row.visit));
    log.warn(`exposures with no valid EXPTIME, MJD, TELRA or TELDEC are left out: ${ids}.`);
  }
  if (visits.length === 0) throw file.error("no exposure can be used.", "Check bands and filterToBand in the config.");
  checkTimesAndAngles(file, visits);
  const unknownPressures = visits.filter((row) => Number.isNaN(row.pressure)).length;
  if (unknownPressures > 0)
    log.warn(`${unknownPressures} exposures have no PMB in millibars, and get the standard one.`);
  return { visits, listed: new Set(all.map((row) => row.visit)) };
}

function readRows(file: InputTable, config: SurveyConfig, log: Logger): VisitRow[] {
  const ids = file.ids(config.expField, "expField");
  const filters = file.strings("FILTERNAME").map((name) => name.trim());
  const [mjd, exposureTime] = [file.numbers("MJD"), file.numbers("EXPTIME")];
  const [telRa, telDec] = [file.angles("TELRA", "ra"), file.angles("TELDEC", "dec")];
  const [hourAngle, pressure] = [file.optionalNumbers("TELHA"), file.optionalNumbers("PMB")];
  const [seeing, sky] = [file.optionalNumbers(config.seeingField), file.optionalNumbers(config.skyBrightnessField)];
  if (!file.has(config.seeingField))
    log.warn(`${file.path} has no column ${config.seeingField}: no aperture correction.`);
  const latitude = config.latitude ?? Number.NaN;

  return indicesTo(ids.length).map((row) => ({
    visit: ids[row],
    physical_filter: filters[row],
    band: config.bandOf(filters[row]) ?? "",
    mjd: mjd[row],
    exposureTime: exposureTime[row],
    telRa: telRa[row],
    telDec: telDec[row],
    hourAngle: hourAngle[row],
    latitude,
    secZenith: 1 / cosZenith(hourAngle[row], telDec[row], latitude),
    pressure: plausiblePressure(pressure[row]),
    seeing: seeing[row] > 0 ? seeing[row] : Number.NaN,
    deltaAper: Number.NaN,
    skyBackground: sky[row],
    singleFrameZpt: Number.NaN,
  }));
}

function checkTimesAndAngles(file: InputTable, visits: readonly VisitRow[]): void {
  const late = visits.find((row) => row.mjd > MAX_MJD);
  if (late)
    throw file.error(`exposure ${late.visit} has the MJD ${late.mjd}.`, "Subtract 2400000.5 from Julian dates.");
  const low = visits.filter((row) => row.secZenith < 0 || row.secZenith > MAX_SEC_ZENITH);
  if (low.length === 0) return;
  throw file.error(
    `these exposures point at or below the horizon: ${listSome(low.map((row) => row.visit))}.`,
    "Check the latitude in the config, and that TELHA and TELDEC are in degrees.",
  );
}
