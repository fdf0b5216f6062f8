import { groupBy } from "@skyloom/base";
import type { Butler, DimensionRecord, SkyPolygon, Timespan } from "@skyloom/butler";
import {
  ConvexPolygon,
  isoToTaiNs,
  mjdToTaiNs,
  SECONDS_PER_DAY,
  type SkyPoint,
  taiNsToIso,
  taiNsToMjd,
} from "@skyloom/sky";
import { NOMINAL_DATE, type NumberedFrame, sequenceNumberOf } from "./exposure-ids.ts";

type RecordsByElement = Record<string, DimensionRecord[]>;

/** A bias takes no time, but an empty span overlaps nothing. */
const MIN_SPAN_SEC = 0.001;

function timespanOf({ start, visitInfo }: NumberedFrame): Timespan {
  const beginMjdTai = taiNsToMjd(start?.taiNs ?? isoToTaiNs(NOMINAL_DATE));
  return {
    beginMjdTai,
    endMjdTai: beginMjdTai + Math.max(visitInfo.exposureTimeSec ?? 0, MIN_SPAN_SEC) / SECONDS_PER_DAY,
  };
}

/** A night runs from noon to noon at the site, or else in UTC, and has the date of its evening. */
function nightOf({ start, visitInfo }: NumberedFrame): { id: number; timespan: Timespan } {
  const mjdUtc = taiNsToMjd(start?.taiNs ?? isoToTaiNs(NOMINAL_DATE), "utc");
  const noon = start?.hasTimeOfDay ? 0.5 - (visitInfo.observatory?.longitudeDeg ?? 0) / 360 : 0;
  const day = Math.floor(mjdUtc - noon);
  const toTai = (mjd: number): number => taiNsToMjd(mjdToTaiNs(mjd, "utc"));
  return {
    id: Number(taiNsToIso(mjdToTaiNs(day, "utc")).slice(0, 10).replaceAll("-", "")),
    timespan: { beginMjdTai: toTai(day + noon), endMjdTai: toTai(day + noon + 1) },
  };
}

function toPolygon(corners: readonly SkyPoint[]): SkyPolygon | undefined {
  return corners.length === 0 ? undefined : ConvexPolygon.hull(corners).corners.map(({ ra, dec }) => [ra, dec]);
}

/** The corners of the detectors that earlier ingests brought to these visits. */
async function earlierCorners(
  butler: Butler,
  instrument: string,
  frames: readonly NumberedFrame[],
): Promise<Map<unknown, SkyPoint[]>> {
  const instruments = await butler.queryRecords("instrument");
  if (!instruments.some(({ name }) => name === instrument)) return new Map();
  const fresh = new Set(frames.flatMap(({ id, detectors }) => detectors.map((detector) => `${id}/${detector.id}`)));
  const ids = frames.map(({ id }) => id);
  const bind = { instrument, first: ids.reduce((a, b) => Math.min(a, b)), last: ids.reduce((a, b) => Math.max(a, b)) };
  const where = "instrument = :instrument AND visit >= :first AND visit <= :last";
  const others = (await butler.queryRecords("visit_detector_region", { where, bind })).filter(
    ({ visit, detector }) => !fresh.has(`${visit}/${detector}`),
  );
  const cornersOf = (records: DimensionRecord[]): SkyPoint[] =>
    records.flatMap(({ region }) => region?.map(([ra, dec]) => ({ ra, dec })) ?? []);
  return new Map([...groupBy(others, ({ visit }) => visit)].map(([visit, records]) => [visit, cornersOf(records)]));
}

function exposureRecords(
  instrument: string,
  frames: readonly NumberedFrame[],
  otherCorners: readonly SkyPoint[],
): RecordsByElement {
  const [first] = frames;
  const { id, name, visitInfo, physicalFilter, band } = first;
  const night = nightOf(first);
  const shared = {
    instrument,
    id,
    physical_filter: physicalFilter,
    day_obs: night.id,
    timespan: timespanOf(first),
    exposure_time: visitInfo.exposureTimeSec,
    target_name: visitInfo.object,
    seq_num: sequenceNumberOf(first),
  };
  const exposure = {
    ...shared,
    obs_id: name,
    group: String(id),
    observation_type: first.type,
    dark_time: visitInfo.darkTimeSec,
    tracking_ra: visitInfo.boresightRaDeg,
    tracking_dec: visitInfo.boresightDecDeg,
  };
  const detectors = frames.flatMap((frame) => frame.detectors);
  const records = {
    physical_filter: [{ instrument, name: physicalFilter, band }],
    day_obs: [{ instrument, ...night }],
    detector: detectors.map((detector) => ({ instrument, id: detector.id, full_name: detector.name })),
    exposure: [exposure],
  };
  if (first.type !== "science") return records;
  const corners = detectors.flatMap(({ region }) => region?.corners ?? []);
  return {
    ...records,
    visit: [{ ...shared, name, region: toPolygon([...corners, ...otherCorners]) }],
    visit_definition: [{ instrument, exposure: id, visit: id }],
    visit_detector_region: detectors.flatMap(({ id: detector, region }) =>
      region ? [{ instrument, visit: id, detector, region: toPolygon(region.corners) }] : [],
    ),
  };
}

/** The dimension records of one instrument's frames. Each science exposure is a visit too, with the same id. */
export async function frameRecords(
  butler: Butler,
  instrument: string,
  frames: readonly NumberedFrame[],
): Promise<RecordsByElement> {
  const corners = await earlierCorners(butler, instrument, frames);
  const all = [...groupBy(frames, ({ id }) => id)].map(([id, files]) =>
    exposureRecords(instrument, files, corners.get(id) ?? []),
  );
  const elements = new Set(all.flatMap(Object.keys));
  const keyOf = ({ id, name, visit, detector }: DimensionRecord): string =>
    JSON.stringify([id ?? name, visit, detector]);
  const distinct = (element: string): DimensionRecord[] => [
    ...new Map(all.flatMap((records) => records[element] ?? []).map((record) => [keyOf(record), record])).values(),
  ];
  return {
    instrument: [{ name: instrument }],
    ...Object.fromEntries([...elements].map((element) => [element, distinct(element)])),
  };
}
