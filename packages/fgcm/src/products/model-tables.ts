import { groupBy } from "@skyloom/base";
import { mean } from "@skyloom/numeric";
import { Table } from "@skyloom/table";
import { airmassOf } from "../atmosphere/atmosphere.ts";
import { POLYNOMIAL_SIZE, THIRD } from "../fit/frame-terms.ts";
import { isPhotometric } from "../fit/photometric-visits.ts";
import type { Assessment, SurveyFit } from "../fit/survey-fit.ts";
import { FRAME_FIELDS, type FramePlacement, VISIT_FIELDS } from "../stars/catalogs.ts";

const NIGHT_FIELD = { type: "int32", doc: "The whole MJD that names the night." } as const;

export const WEATHER_FIELDS = {
  tau: { doc: "The aerosol's optical depth at the zenith, at the pivot wavelength." },
  alpha: { doc: "The aerosol's Angstrom index." },
  pwv: { unit: "mm", doc: "Precipitable water vapour." },
  ozone: { doc: "The ozone column, in Dobson units." },
} as const;

export function exposureTable({ layout, sky, choice }: SurveyFit, { measured, equations }: Assessment): Table {
  const rows = layout.visits.map((visit) => {
    const { index, row } = visit;
    const grayErr = Math.sqrt(measured.variances.visitLoss[index]);
    const gray = Number.isFinite(grayErr) ? sky.loss[index] - measured.values.visitLoss[index] : Number.NaN;
    return {
      visit: row.visit,
      band: visit.band.name,
      mjd: row.mjd,
      night: visit.night.day,
      airmass: airmassOf(row.secZenith),
      gray,
      grayErr: Number.isFinite(grayErr) ? grayErr : Number.NaN,
      nStars: visit.frames.reduce((sum, frame) => sum + equations.frameCounts[frame.index], 0),
      photometric: isPhotometric(choice, visit),
      mirror: sky.mirrorLoss(visit),
      mirrorMeasured: sky.mirrorLoss(visit) - gray,
    };
  });
  return Table.fromRows(rows, {
    visit: VISIT_FIELDS.visit,
    band: VISIT_FIELDS.band,
    mjd: VISIT_FIELDS.mjd,
    night: NIGHT_FIELD,
    airmass: { doc: "The airmass of the pointing." },
    gray: { unit: "mag", doc: "The visit's stars against the clear-sky model: negative when light is lost." },
    grayErr: { unit: "mag", doc: "Its error." },
    nStars: { type: "int32", doc: "The visit's stars in the fit." },
    photometric: { doc: "The visit is within the cuts, on a fitted night." },
    mirror: { unit: "mag", doc: "The light that the mirror loses in the model." },
    mirrorMeasured: { unit: "mag", doc: "That loss with the visit's gray." },
  });
}

export function nightTable({ layout, sky, choice }: SurveyFit): Table {
  const visitsOf = groupBy(layout.visits, (visit) => visit.night);
  const rows = layout.nights.map((night) => {
    const visits = visitsOf.get(night) ?? [];
    const { tau, alpha, pwvMm, ozoneDobson } = sky.weatherOf({ night, hours: 0, pressureHpa: Number.NaN });
    return {
      night: night.day,
      mjd: night.middleMjd,
      nExposures: visits.length,
      nPhotometric: visits.filter((visit) => isPhotometric(choice, visit)).length,
      fitted: choice.isNightFitted[night.index],
      tau,
      alpha,
      pwv: pwvMm,
      ozone: ozoneDobson,
      lnTauSlope: sky.nightly(night.index, "lnTauSlope"),
      lnPwvSlope: sky.nightly(night.index, "lnPwvSlope"),
    };
  });
  return Table.fromRows(rows, {
    night: NIGHT_FIELD,
    mjd: { unit: "d", doc: "The middle of the night's visits, which the atmosphere is given for." },
    nExposures: { type: "int32", doc: "The night's visits." },
    nPhotometric: { type: "int32", doc: "Those that are photometric." },
    fitted: { doc: "The night has enough visits within the cuts to fit its atmosphere." },
    ...WEATHER_FIELDS,
    lnTauSlope: { unit: "h-1", doc: "The drift of ln tau." },
    lnPwvSlope: { unit: "h-1", doc: "The drift of ln pwv." },
  });
}

export function mirrorTable({ layout, sky }: SurveyFit): Table {
  const rows = layout.washIntervals.map(({ index, firstMjd, lastMjd }) => ({
    startMjd: firstMjd,
    endMjd: lastMjd,
    loss: sky.global("mirror", index),
    lossPerDay: sky.global("mirrorDecay", index),
  }));
  return Table.fromRows(rows, {
    startMjd: { unit: "d", doc: "The first visit after a wash." },
    endMjd: { unit: "d", doc: "The last visit before the next." },
    loss: { unit: "mag", doc: "The light lost at startMjd. Only differences between intervals have meaning." },
    lossPerDay: { unit: "mag/d", doc: "How fast the loss grows." },
  });
}

const PLACEMENT_NAMES: readonly (keyof FramePlacement)[] = [
  "east",
  "north",
  "eastPerU",
  "eastPerV",
  "northPerU",
  "northPerV",
];

export function starFlatTable({ layout, terms }: SurveyFit, { equations }: Assessment): Table {
  const rows = [...groupBy(layout.frames, (frame) => frame.flat)].map(([flat, frames]) => {
    const [constant, cU, cV, cUU, cUV, cVV] = terms.flats.subarray(flat * POLYNOMIAL_SIZE);
    const [{ visit, row }] = frames;
    return {
      epoch: visit.epoch,
      physical_filter: visit.filter.name,
      detector: row.detector,
      nObs: frames.reduce((sum, frame) => sum + equations.frameCounts[frame.index], 0),
      c0: constant - THIRD * (cUU + cVV),
      ...{ cU, cV, cUU, cUV, cVV },
      ...Object.fromEntries(PLACEMENT_NAMES.map((name) => [name, mean(frames.map((frame) => frame.row[name]))])),
    };
  });
  const coefficient = (of: string) => ({ unit: "mag", doc: `The light lost: the coefficient of ${of}.` });
  return Table.fromRows(rows, {
    epoch: { type: "int32", doc: "How many of epochMJDs have passed." },
    physical_filter: VISIT_FIELDS.physical_filter,
    detector: FRAME_FIELDS.detector,
    nObs: { type: "int32", doc: "The observations that the flat rests on." },
    c0: { unit: "mag", doc: "The light lost at the detector's centre." },
    cU: coefficient("u, which runs from -1 to 1 along x"),
    cV: coefficient("v, which runs from -1 to 1 along y"),
    cUU: coefficient("u squared"),
    cUV: coefficient("u v"),
    cVV: coefficient("v squared"),
    ...Object.fromEntries(PLACEMENT_NAMES.map((name) => [name, FRAME_FIELDS[name]])),
  });
}
