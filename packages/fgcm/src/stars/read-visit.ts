import { UserError } from "@skyloom/base";
import { explainSelection, type Selection } from "@skyloom/measure";
import { median } from "@skyloom/numeric";
import { cosZenith, type SkyPoint, type Wcs } from "@skyloom/sky";
import {
  type Box,
  boxCenter,
  type Exposure,
  type ExposureSummary,
  type PhotoCalib,
  type VisitInfo,
} from "@skyloom/survey";
import type { Table } from "@skyloom/table";
import type { DeferredInput } from "@skyloom/task";
import { plausiblePressure } from "../atmosphere/sites.ts";
import { type FrameRow, NO_AREA_CORRECTION, type VisitRow } from "./catalogs.ts";
import { areaCorrectionOf, placementOf } from "./frame-geometry.ts";
import { type FluxSettings, measureSources, type SourcePhotometry } from "./source-photometry.ts";

/** The two products of one detector in one visit. */
export interface FrameInputs {
  readonly src: DeferredInput<Table>;
  readonly calexp: DeferredInput<Exposure>;
}

export interface VisitReader extends FluxSettings {
  readonly doApplyWcsJacobian: boolean;
  select(sources: Table): Selection;
  /** Where a user sets the selector's fields. */
  readonly selectorPath: string;
}

/** What FGCM needs of one visit. It is plain data, so that a checkpoint can hold it. */
export interface VisitPhotometry {
  readonly visit: VisitRow;
  readonly frames: readonly { readonly row: FrameRow; readonly sources: SourcePhotometry }[];
  /** Why the first frame's sources were not selected. */
  readonly losses: string;
}

/** The header's airmass stands unless the one from the hour angle is within this share of it. */
const MAX_AIRMASS_MISMATCH = 0.1;

/** Reads the sources, and the small components of each calexp: no pixels. */
export async function readVisit(inputs: readonly FrameInputs[], reader: VisitReader): Promise<VisitPhotometry> {
  const { dataId, records } = inputs[0].calexp;
  const info = await inputs[0].calexp.get<VisitInfo>({ component: "visitInfo" });
  const exposureTime = info.exposureTimeSec || 1;
  const frames: VisitPhotometry["frames"][number][] = [];
  const summaries: ExposureSummary[] = [];
  let pointing = pointingOf(info);
  let losses = "";

  for (const { src, calexp } of inputs) {
    const wcs = await calexp.get<Wcs>({ component: "wcs" });
    const bbox = await calexp.get<Box>({ component: "bbox" });
    summaries.push(await calexp.get<ExposureSummary>({ component: "summary" }));
    pointing ??= wcs.pixelToSky(boxCenter(bbox).x, boxCenter(bbox).y);
    const area = reader.doApplyWcsJacobian ? areaCorrectionOf(wcs, bbox) : NO_AREA_CORRECTION;
    const ids = { visit: Number(dataId.visit), detector: Number(calexp.dataId.detector) };
    const { zeroPoint: singleFrameZpt, zeroPointErr: singleFrameZptErr } = await calexp.get<PhotoCalib>({
      component: "photoCalib",
    });
    const row = { ...ids, ...bbox, singleFrameZpt, singleFrameZptErr, ...placementOf(wcs, bbox, pointing), ...area };
    const selection = reader.select(await src.get());
    frames.push({ row, sources: measureSources(selection.sourceCat, row, exposureTime, reader) });
    losses ||= describeLosses(selection, reader.selectorPath);
  }

  const mjd = info.mjdTai ?? records.visit?.timespan?.beginMjdTai;
  if (!pointing || typeof mjd !== "number") throw new UserError(`visit ${dataId.visit} has no time of observation.`);
  const medianOf = (name: "psfFwhmArcsec" | "skyLevel"): number =>
    median(summaries.map((summary) => summary[name] ?? Number.NaN));
  const visit: VisitRow = {
    visit: Number(dataId.visit),
    physical_filter: String(dataId.physical_filter),
    band: String(dataId.band),
    mjd,
    exposureTime,
    telRa: pointing.ra,
    telDec: pointing.dec,
    ...pathThroughAir(info, pointing),
    pressure: plausiblePressure(info.pressureHpa),
    seeing: medianOf("psfFwhmArcsec"),
    deltaAper: median(frames.flatMap(({ sources }) => [...sources.deltaAper])),
    skyBackground: medianOf("skyLevel"),
    singleFrameZpt: median(frames.map(({ row }) => row.singleFrameZpt)),
  };
  return { visit, frames, losses };
}

function pointingOf({ boresightRaDeg: ra, boresightDecDeg: dec }: VisitInfo): SkyPoint | undefined {
  return ra === undefined || dec === undefined ? undefined : { ra, dec };
}

function pathThroughAir(info: VisitInfo, pointing: SkyPoint): Pick<VisitRow, "hourAngle" | "latitude" | "secZenith"> {
  const hourAngle = info.hourAngleDeg ?? Number.NaN;
  const latitude = info.observatory?.latitudeDeg ?? Number.NaN;
  const secZenith = 1 / cosZenith(hourAngle, pointing.dec, latitude);
  const airmass = info.airmass !== undefined && info.airmass >= 1 ? info.airmass : Number.NaN;
  const isBelied = Math.abs(secZenith / airmass - 1) > MAX_AIRMASS_MISMATCH;
  return secZenith >= 1 && !isBelied
    ? { hourAngle, latitude, secZenith }
    : { hourAngle: Number.NaN, latitude, secZenith: airmass };
}

function describeLosses(selection: Selection, selectorPath: string): string {
  const { counts, advice = "" } = explainSelection(selection, selectorPath);
  return `${[`${selection.selected.length} sources`, ...counts].join(", ")}. ${advice}`.trim();
}
