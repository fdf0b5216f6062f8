import { interpolateLinear } from "@skyloom/numeric";
import { type Coefficients, OXYGEN, OZONE, WATER } from "./absorption-coefficients.ts";
import { type Atmosphere, airmassOf, transmissionOf } from "./atmosphere.ts";
import { SEA_LEVEL_HPA, type Site } from "./sites.ts";

const FIRST_ANGSTROM = 3000;
const LAST_ANGSTROM = 11000;
const STEP_ANGSTROM = 5;
const OZONE_HEIGHT_IN_EARTH_RADII = 22 / 6370;

/** The clear sky of Bird and Riordan (1986), equations 4 to 11, over a site. */
export function builtInAtmosphere(site: Site): Atmosphere {
  const length = (LAST_ANGSTROM - FIRST_ANGSTROM) / STEP_ANGSTROM + 1;
  const wavelengths = Float64Array.from({ length }, (_, i) => FIRST_ANGSTROM + i * STEP_ANGSTROM);
  const [water, ozone, oxygen] = [WATER, OZONE, OXYGEN].map((coefficients) => resample(coefficients, wavelengths));
  const rayleigh = wavelengths.map(rayleighDepthAtSeaLevel);
  const { pressureHpa, pwvMm } = site;

  const model: Omit<Atmosphere, "standardTransmission"> = {
    name: `built-in, for ${site.name}`,
    wavelengthsAngstrom: wavelengths,
    aerosolPivotAngstrom: 7750,
    standardWeather: { pressureHpa, pwvMm, ozoneDobson: 263, tau: 0.03, alpha: 1 },
    standardSecZenith: site.standardSecZenith,
    water(amountMm, secZenith) {
      const pathCm = (amountMm / 10) * airmassOf(secZenith);
      return water.map((coefficient) => saturatingBand(coefficient * pathCm, 0.2385, 20.07));
    },
    ozone(dobson, secZenith) {
      const pathAtmCm = (dobson / 1000) * ozoneAirmass(secZenith);
      return ozone.map((coefficient) => coefficient * pathAtmCm);
    },
    air(hpa, secZenith) {
      const columns = (hpa / SEA_LEVEL_HPA) * airmassOf(secZenith);
      return rayleigh.map((depth, i) => depth * columns + saturatingBand(oxygen[i] * columns, 1.41, 118.93));
    },
  };
  return { ...model, standardTransmission: transmissionOf(model, model.standardWeather, site.standardSecZenith) };
}

function resample(coefficients: Coefficients, wavelengths: Float64Array): Float64Array {
  const knots = coefficients.map(([wavelength]) => wavelength);
  const values = coefficients.map(([, value]) => value);
  return wavelengths.map((wavelength) => interpolateLinear(knots, values, wavelength));
}

function rayleighDepthAtSeaLevel(wavelengthAngstrom: number): number {
  const micronsSquared = (wavelengthAngstrom / 1e4) ** 2;
  return 1 / (micronsSquared ** 2 * (115.6406 - 1.335 / micronsSquared));
}

/** A band of many lines: its depth is linear in the path at first, and nearly its root once the lines saturate. */
function saturatingBand(path: number, strength: number, saturation: number): number {
  return path === 0 ? 0 : (strength * path) / (1 + saturation * path) ** 0.45;
}

/** The path through a thin layer high above the ground. */
function ozoneAirmass(secZenith: number): number {
  return (1 + OZONE_HEIGHT_IN_EARTH_RADII) / Math.sqrt(1 / secZenith ** 2 + 2 * OZONE_HEIGHT_IN_EARTH_RADII);
}
