import {
  airmassAt,
  hourAngleDeg,
  precess,
  SECONDS_PER_DAY,
  type SkyPoint,
  separationArcsec,
  taiNsToMjd,
  type Wcs,
} from "@skyloom/sky";
import type { Observatory, VisitInfo } from "../exposure/visit-info.ts";
import type { FrameHeader } from "./frame-header.ts";
import { sexagesimalValue } from "./quantity-value.ts";
import { readStartTime } from "./start-time.ts";

const SIDEREAL_DEG_PER_SEC = 360.9856 / SECONDS_PER_DAY;
const HPA_PER_MM_HG = 1.33322;
/** A pointing further than this from the WCS's reference point is stale, or in other units. */
export const MAX_POINTING_OFFSET_DEG = 3;

/** Where the header says that the telescope pointed, at J2000. */
export function readPointing(header: FrameHeader): SkyPoint | undefined {
  const [ra, dec] = [header.degrees("ra"), header.degrees("dec")];
  if (ra === undefined || dec === undefined) return undefined;
  const equinox = Number(header.text("equinox")?.replace(/^[JB]/, ""));
  return equinox > 1800 && equinox < 2200 && equinox !== 2000 ? precess({ ra, dec }, equinox, 2000) : { ra, dec };
}

function readObservatory(header: FrameHeader): Observatory | undefined {
  const [longitude, latitudeDeg] = [header.degrees("longitude"), header.degrees("latitude")];
  // Capture programs write zeros until they are told the site.
  if (longitude === undefined || latitudeDeg === undefined || (longitude === 0 && latitudeDeg === 0)) return undefined;
  const longitudeDeg = longitude - 360 * Math.round(longitude / 360);
  return { longitudeDeg, latitudeDeg, elevationM: header.number("elevation") };
}

function readBoresight(header: FrameHeader, wcs: Wcs | undefined): SkyPoint | undefined {
  const pointing = readPointing(header);
  if (!wcs) return pointing;
  const reference = { ra: wcs.definition.crval[0], dec: wcs.definition.crval[1] };
  return pointing && separationArcsec(pointing, reference) < 3600 * MAX_POINTING_OFFSET_DEG ? pointing : reference;
}

/** Pascals and kilopascals are told from hectopascals by their size. */
function readPressureHpa(header: FrameHeader): number | undefined {
  const pressure = header.number("pressure");
  if (pressure === undefined) return undefined;
  if (/mm ?hg|torr/i.test(header.comment(header.find("pressure")?.keyword))) return pressure * HPA_PER_MM_HG;
  return [pressure, pressure / 100, pressure * 10].find((hpa) => hpa > 450 && hpa < 1100);
}

/** The hour angle and airmass. The header's own are trusted over a site and clock that contradict them. */
function readElevationTerms(header: FrameHeader, info: VisitInfo, mjdUtc: number | undefined): VisitInfo {
  const { boresightRaDeg: ra, boresightDecDeg: dec, observatory, exposureTimeSec = 0 } = info;
  const airmass = header
    .findAll("airmass")
    .map(({ value }) => Number(value))
    .find((value) => value >= 0.99 && value < 40);
  if (ra !== undefined && dec !== undefined && observatory && mjdUtc !== undefined) {
    const computed = airmassAt({ ra, dec }, mjdUtc, observatory);
    if (Math.abs(computed / (airmass ?? computed) - 1) < 0.05) {
      return {
        airmass: airmass ?? computed,
        hourAngleDeg: hourAngleDeg({ ra, dec }, mjdUtc, observatory.longitudeDeg),
      };
    }
  }
  const atMiddle = 15 * sexagesimalValue(header.text("hourAngle") ?? "") + (SIDEREAL_DEG_PER_SEC * exposureTimeSec) / 2;
  return { airmass, hourAngleDeg: Number.isNaN(atMiddle) ? undefined : atMiddle - 360 * Math.round(atMiddle / 360) };
}

export function readVisitInfo(header: FrameHeader, wcs: Wcs | undefined): VisitInfo {
  const start = readStartTime(header);
  const exposureTimeSec = header.number("exposureTime");
  const middleNs = start && start.taiNs + BigInt(Math.round(0.5e9 * (exposureTimeSec ?? 0)));
  const boresight = readBoresight(header, wcs);
  const info: VisitInfo = {
    mjdTai: middleNs === undefined ? undefined : taiNsToMjd(middleNs),
    exposureTimeSec,
    darkTimeSec: header.number("darkTime") ?? exposureTimeSec,
    boresightRaDeg: boresight?.ra,
    boresightDecDeg: boresight?.dec,
    observatory: readObservatory(header),
    pressureHpa: readPressureHpa(header),
    object: header.text("object"),
  };
  const mjdUtc = middleNs !== undefined && start?.hasTimeOfDay ? taiNsToMjd(middleNs, "utc") : undefined;
  return { ...info, ...readElevationTerms(header, info, mjdUtc) };
}
