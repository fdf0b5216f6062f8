import { groupBy, UserError } from "@skyloom/base";
import { madSigma, mean, median } from "@skyloom/numeric";
import { RAD_PER_DEG, TangentPlane, toVector } from "@skyloom/sky";
import { MAX_SEC_ZENITH } from "../atmosphere/atmosphere.ts";
import { Numbering } from "../grouping.ts";
import type { BinnedThroughput, FilterLut, LookUpTable, StandardPassband } from "../lut/look-up-table.ts";
import {
  FRAME_FIELDS,
  type FrameRow,
  type Measurements,
  rowsOf,
  VISIT_FIELDS,
  type VisitRow,
} from "../stars/catalogs.ts";
import { type CalendarSettings, type Night, placeInTime, type TimePlace, type WashInterval } from "./calendar.ts";

/** A quantity that is linear over a detector. */
type Plane = readonly [centre: number, perU: number, perV: number];

export interface Band {
  readonly name: string;
  readonly index: number;
  readonly passband: StandardPassband;
  /** Whether its visits have a say in the nightly atmosphere and the mirror. */
  readonly isFitted: boolean;
  /** Whether its passband is known, and another band's too. */
  readonly hasColors: boolean;
  readonly visits: Visit[];
}

export interface Visit extends TimePlace {
  readonly index: number;
  readonly row: VisitRow;
  readonly band: Band;
  readonly filter: FilterLut;
  /** The number of its pair of epoch and filter. */
  readonly flatSet: number;
  readonly secZenith: number;
  readonly pressureHpa: number;
  /** The aperture proxy about its band's median, in units of its spread. */
  readonly seeing: number;
  readonly frames: Frame[];
}

export interface Frame {
  readonly index: number;
  readonly row: FrameRow;
  readonly visit: Visit;
  /** The number of its star flat: one for each epoch, filter and detector. */
  readonly flat: number;
  readonly throughput: BinnedThroughput;
  /** About the middle of the visit's frames, in units of the field's radius. */
  readonly east: Plane;
  readonly north: Plane;
  readonly secZenith: Plane;
}

/** Every visit and frame, placed in time, on the sky and in the instrument. */
export interface SurveyLayout {
  readonly lut: LookUpTable;
  /** From blue to red. */
  readonly bands: readonly Band[];
  readonly visits: readonly Visit[];
  readonly frames: readonly Frame[];
  readonly nights: readonly Night[];
  readonly washIntervals: readonly WashInterval[];
  readonly flatSetCount: number;
  readonly flatCount: number;
}

export interface LayoutSettings extends CalendarSettings {
  readonly fitBands: readonly string[] | null;
}

export function layOutSurvey(
  lut: LookUpTable,
  catalogs: Omit<Measurements, "observations">,
  settings: LayoutSettings,
): SurveyLayout {
  const rows = rowsOf(catalogs.visits, VISIT_FIELDS);
  const { places, nights, washIntervals } = placeInTime(catalogs.visits.numbers("mjd"), settings);
  const bands = listBands(lut, rows, settings.fitBands);
  const seeings = new Map(bands.map((band) => [band, seeingScale(rows.filter((row) => row.band === band.name))]));
  const flatSets = new Numbering<string>();

  const visits = rows.map((row, index): Visit => {
    const band = bands.find(({ name }) => name === row.band) ?? bands[0];
    const visit = {
      index,
      row,
      band,
      filter: filterOf(lut, row),
      flatSet: flatSets.of(`${places[index].epoch} ${row.band} ${row.physical_filter}`),
      secZenith: Number.isNaN(row.secZenith) ? lut.standardSecZenith : Math.min(row.secZenith, MAX_SEC_ZENITH),
      pressureHpa: Number.isNaN(row.pressure) ? lut.standardWeather.pressureHpa : row.pressure,
      seeing: seeings.get(band)?.(row) ?? 0,
      frames: [],
      ...places[index],
    };
    band.visits.push(visit);
    return visit;
  });
  const { frames, flatCount } = placeFrames(visits, rowsOf(catalogs.frames, FRAME_FIELDS));
  return { lut, bands, visits, frames, nights, washIntervals, flatSetCount: flatSets.size, flatCount };
}

function filterOf(lut: LookUpTable, { physical_filter, visit }: VisitRow): FilterLut {
  const filter = lut.filters.find(({ name }) => name === physical_filter);
  if (filter) return filter;
  throw new UserError(`the look-up table has no filter "${physical_filter}", which visit ${visit} is in.`, {
    hint: "Run makeLut on the same visits as buildStars.",
  });
}

export function passbandOf(lut: LookUpTable, band: string): StandardPassband | undefined {
  return lut.passbands.find((passband) => passband.band === band);
}

function listBands(lut: LookUpTable, rows: readonly VisitRow[], fitBands: readonly string[] | null): Band[] {
  const bands = [...groupBy(rows, (row) => row.band)].map(([name, [first]]) => {
    // A band that only buildStars' filterMap names takes the passband of its first filter.
    const passband = passbandOf(lut, name) ?? passbandOf(lut, filterOf(lut, first).band) ?? lut.passbands[0];
    return { name, passband, isFitted: fitBands ? fitBands.includes(name) : passband.source !== "unknown" };
  });
  bands.sort((a, b) => a.passband.wavelengthAngstrom - b.passband.wavelengthAngstrom);
  const known = bands.filter(({ passband }) => passband.source !== "unknown");
  return bands.map((band, index) => ({
    ...band,
    index,
    hasColors: known.length > 1 && known.includes(band),
    visits: [],
  }));
}

/** The aperture proxy serves if most visits have one, and otherwise the width of the PSF. */
function seeingScale(rows: readonly VisitRow[]): (row: VisitRow) => number {
  const hasProxy = rows.filter((row) => Number.isFinite(row.deltaAper)).length > rows.length / 2;
  const seeingOf = (row: VisitRow): number => (hasProxy ? row.deltaAper : row.seeing);
  const values = rows.map(seeingOf);
  const [centre, spread] = [median(values), madSigma(values)];
  return (row) => (spread > 0 && Number.isFinite(seeingOf(row)) ? (seeingOf(row) - centre) / spread : 0);
}

function placeFrames(visits: readonly Visit[], rows: readonly FrameRow[]): { frames: Frame[]; flatCount: number } {
  const rowsOfVisit = groupBy(rows, (row) => row.visit);
  const flats = new Numbering<string>();
  const frames: Frame[] = [];
  for (const visit of visits) {
    const own = rowsOfVisit.get(visit.row.visit) ?? [];
    const field = fieldOf(own);
    const secZenithAt = secZenithOverField(visit);
    for (const row of own) {
      const { east, eastPerU, eastPerV, north, northPerU, northPerV } = row;
      const halfRise = (dEast: number, dNorth: number): number =>
        (secZenithAt(east + dEast, north + dNorth) - secZenithAt(east - dEast, north - dNorth)) / 2;
      const frame: Frame = {
        index: frames.length,
        row,
        visit,
        flat: flats.of(`${visit.flatSet} ${row.detector}`),
        throughput: visit.filter.detectors[row.detector] ?? visit.filter.mean,
        east: [(east - field.east) / field.radius, eastPerU / field.radius, eastPerV / field.radius],
        north: [(north - field.north) / field.radius, northPerU / field.radius, northPerV / field.radius],
        secZenith: [secZenithAt(east, north), halfRise(eastPerU, northPerU), halfRise(eastPerV, northPerV)],
      };
      frames.push(frame);
      visit.frames.push(frame);
    }
  }
  return { frames, flatCount: flats.size };
}

function fieldOf(rows: readonly FrameRow[]): { east: number; north: number; radius: number } {
  const east = mean(rows.map((row) => row.east));
  const north = mean(rows.map((row) => row.north));
  const reach = (row: FrameRow): number =>
    Math.hypot(row.east - east, row.north - north) + Math.hypot(row.eastPerU, row.northPerU);
  return { east, north, radius: Math.max(0, ...rows.map(reach)) || 1 };
}

/** By offsets in degrees from the pointing. It is constant unless the hour angle and the latitude are known. */
function secZenithOverField({ row, secZenith }: Visit): (east: number, north: number) => number {
  if (Number.isNaN(row.hourAngle + row.latitude)) return () => secZenith;
  const zenith = toVector({ ra: row.telRa + row.hourAngle, dec: row.latitude });
  const plane = new TangentPlane({ ra: row.telRa, dec: row.telDec });
  return (east, north) => {
    const [x, y, z] = plane.combine(east * RAD_PER_DEG, north * RAD_PER_DEG, 1);
    const cosZenith = (x * zenith[0] + y * zenith[1] + z * zenith[2]) / Math.sqrt(x * x + y * y + z * z);
    return 1 / Math.max(cosZenith, 1 / MAX_SEC_ZENITH);
  };
}
