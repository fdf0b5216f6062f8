import { Random } from "@skyloom/base";
import { cosZenith, TangentPlane } from "@skyloom/sky";
import { Table } from "@skyloom/table";
import { transmissionOf } from "../../src/atmosphere/atmosphere.ts";
import { builtInAtmosphere } from "../../src/atmosphere/built-in-atmosphere.ts";
import { siteAtPressure } from "../../src/atmosphere/sites.ts";
import { FRAME_FIELDS, NO_AREA_CORRECTION, observationTable, VISIT_FIELDS } from "../../src/stars/catalogs.ts";

export const FIRST_MJD = 60_000;
export const MIRROR_AREA = 1e5;
const PRESSURE_HPA = 780;
const EXPOSURE_TIME = 30;
const ZERO_POINT = -48.6 + 2.5 * Math.log10(MIRROR_AREA / 6.62607e-27);
const HALF_DETECTOR_DEG = 0.25;
const STARS_PER_FIELD = 500;
const TEMPERATURES = [3500, 4200, 5000, 5800, 7000];
const FILTERS = { g: [4000, 5400], r: [5500, 6900], i: [7000, 8300], i2: [7150, 8450], z: [8300, 9300] };
/** Every tenth of the atmosphere's wavelengths is enough for smooth spectra. */
const STRIDE = 10;

const DEFAULTS = {
  seed: 1,
  /** The filters of each night's visits, in turn. */
  filters: ["g", "r", "i"],
  nights: 5,
  visitsPerNight: 18,
  /** The pointings of a night take turns among these. */
  fields: [{ ra: 40, dec: -30 }],
  /** Magnitudes lost beyond the atmosphere. */
  extraLoss: (_visit, _detector, _u, _v) => 0,
};

/**
 * A two-detector survey of blackbodies, integrated directly through changing weather. Gives the inputs of FGCM,
 * the true stars and, for each frame, the true zero point.
 */
export function syntheticSurvey(overrides = {}) {
  const options = { ...DEFAULTS, ...overrides };
  const random = new Random(options.seed);
  const atmosphere = builtInAtmosphere(siteAtPressure(PRESSURE_HPA));
  const wavelengths = atmosphere.wavelengthsAngstrom;
  const curves = Object.fromEntries(options.filters.map((filter) => [filter, curveOf(filter, wavelengths)]));
  const spectra = TEMPERATURES.map((kelvin) =>
    wavelengths.map((at) => at ** -3 / Math.expm1(1.4388e8 / (kelvin * at))),
  );
  const flat = wavelengths.map(() => 1);
  const lossOf = (filter, transmission, spectrum) => {
    let photons = 0;
    for (let i = 0; i < wavelengths.length; i += STRIDE)
      photons += (curves[filter][i] * transmission[i] * spectrum[i] * 5 * STRIDE) / wavelengths[i];
    return -2.5 * Math.log10(photons);
  };
  const standard = atmosphere.standardTransmission;
  const bands = options.filters.filter((filter) => filter.length === 1);
  const colors = spectra.map((spectrum) =>
    Object.fromEntries(bands.map((band) => [band, lossOf(band, standard, spectrum) - lossOf(band, standard, flat)])),
  );

  const stars = options.fields.flatMap((field) =>
    Array.from({ length: STARS_PER_FIELD }, () => {
      const type = random.integer(TEMPERATURES.length);
      const scale = random.uniform(16, 19) - colors[type][bands[0]];
      const mag = Object.fromEntries(bands.map((band) => [band, scale + colors[type][band]]));
      return {
        ...new TangentPlane(field).deproject(random.uniform(-0.7, 0.7), random.uniform(-0.5, 0.5)),
        field,
        type,
        scale,
        mag,
      };
    }),
  );

  const visits = planVisits(options, random);
  const frames = [];
  const seen = [];
  for (const visit of visits) {
    const transmission = transmissionOf(atmosphere, visit.weather, visit.secZenith);
    const losses = spectra.map((spectrum) => lossOf(visit.physical_filter, transmission, spectrum));
    const plane = new TangentPlane({ ra: visit.telRa, dec: visit.telDec });
    for (const [detector, east] of [-HALF_DETECTOR_DEG, HALF_DETECTOR_DEG].entries()) {
      for (const star of stars) {
        const { xi, eta } = plane.project(star);
        const [u, v] = [(xi - east) / HALF_DETECTOR_DEG, eta / HALF_DETECTOR_DEG];
        if (!(Math.abs(u) < 1 && Math.abs(v) < 1)) continue;
        const err = 0.002 * 10 ** (0.2 * (star.mag[visit.band] - 16));
        const mag = star.scale + losses[star.type] + options.extraLoss(visit, detector, u, v) - ZERO_POINT;
        seen.push({ frame: frames.length, star, u, v, mag: mag + random.normal(0, Math.hypot(err, 0.002)), err });
      }
      const loss = lossOf(visit.physical_filter, transmission, flat) + options.extraLoss(visit, detector, 0, 0);
      frames.push({
        ...frameRow(visit.visit, detector, east),
        band: visit.band,
        zpt: ZERO_POINT + 2.5 * Math.log10(EXPOSURE_TIME) - loss,
      });
    }
  }
  return { inputs: toInputs(visits, frames, seen, wavelengths, curves), stars, visits, frames };
}

function curveOf(filter, wavelengths) {
  const [blue, red] = FILTERS[filter];
  return wavelengths.map((at) => 0.5 * Math.max(0, Math.min(1, (at - blue) / 200 + 0.5, (red - at) / 200 + 0.5)));
}

function planVisits({ nights, visitsPerNight, filters, fields }, random) {
  return Array.from({ length: nights }, (_, night) => {
    const [tau, alpha, pwvMm] = [
      0.03 * Math.exp(random.normal(0, 0.5)),
      random.normal(1, 0.3),
      3 * Math.exp(random.normal(0, 0.4)),
    ];
    return Array.from({ length: visitsPerNight }, (_, slot) => {
      const field = fields[Math.floor(slot / filters.length) % fields.length];
      const filter = filters[slot % filters.length];
      const { ra, dec } = new TangentPlane(field).deproject(random.uniform(-0.2, 0.2), random.uniform(-0.2, 0.2));
      const [phase, latitude] = [slot / visitsPerNight - 0.5, 0.8 * field.dec];
      return {
        night,
        weather: { pressureHpa: PRESSURE_HPA, tau: tau * Math.exp(0.2 * phase), alpha, pwvMm, ozoneDobson: 263 },
        visit: 100 * night + slot,
        physical_filter: filter,
        band: filter[0],
        mjd: FIRST_MJD + 10 * night + 0.2 + 0.25 * phase,
        exposureTime: EXPOSURE_TIME,
        telRa: ra,
        telDec: dec,
        // With no hour angle, the airmass is the same all over the field.
        hourAngle: Number.NaN,
        latitude,
        secZenith: 1 / cosZenith(110 * phase, dec, latitude),
        pressure: PRESSURE_HPA,
        seeing: Math.exp(random.normal(0, 0.2)),
      };
    });
  }).flat();
}

function frameRow(visit, detector, east) {
  const placement = {
    east,
    eastPerU: HALF_DETECTOR_DEG,
    eastPerV: 0,
    north: 0,
    northPerU: 0,
    northPerV: HALF_DETECTOR_DEG,
  };
  return { visit, detector, x0: 0, y0: 0, width: 2000, height: 2000, ...placement, ...NO_AREA_CORRECTION };
}

function toInputs(visits, frames, seen, wavelengths, curves) {
  const only = (rows, fields) =>
    Table.fromRows(
      rows.map((row) => Object.fromEntries(Object.keys(fields).map((name) => [name, row[name] ?? Number.NaN]))),
      fields,
    );
  const filters = Object.keys(curves);
  return {
    visits: only(visits, VISIT_FIELDS),
    frames: only(frames, FRAME_FIELDS),
    observations: observationTable({
      frame: Int32Array.from(seen, ({ frame }) => frame),
      ra: Float64Array.from(seen, ({ star }) => star.ra),
      dec: Float64Array.from(seen, ({ star }) => star.dec),
      u: Float32Array.from(seen, ({ u }) => u),
      v: Float32Array.from(seen, ({ v }) => v),
      instMag: Float32Array.from(seen, ({ mag }) => mag),
      instMagErr: Float32Array.from(seen, ({ err }) => err),
    }),
    wavelengths: new Table({ wavelength: wavelengths }),
    curves: new Table({
      physical_filter: filters,
      detector: filters.map(() => Number.NaN),
      throughput: { data: filters.flatMap((filter) => [...curves[filter]]), width: wavelengths.length },
    }),
  };
}
