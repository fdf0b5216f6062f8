/** What the built-in atmosphere needs to know of an observatory: its standard conditions. */
export interface Site {
  readonly name: string;
  readonly pressureHpa: number;
  readonly pwvMm: number;
  readonly standardSecZenith: number;
}

export const SEA_LEVEL_HPA = 1013.25;

/** In the troposphere of the US Standard Atmosphere (1976), pressure is a power of the falling temperature. */
const COOLING_PER_METRE = 2.25577e-5;
const PRESSURE_EXPONENT = 5.25588;

/** The water vapour of a clear night, which puts 3 mm over the Chilean summits. */
const SEA_LEVEL_PWV_MM = 10;
const WATER_SCALE_HEIGHT_M = 2000;

/** Elevations, water vapour and airmasses are those of fgcm's own tables, so that the standard passbands agree. */
const KNOWN_SITES = {
  blanco: { elevationM: 2220, pwvMm: 3, standardSecZenith: 1.2 },
  subaru: { elevationM: 4139, pwvMm: 1.5, standardSecZenith: 1.1 },
  rubin: { elevationM: 2663, pwvMm: 3, standardSecZenith: 1.2 },
} as const;

type SiteName = keyof typeof KNOWN_SITES;

export const SITE_NAMES: readonly SiteName[] = ["blanco", "subaru", "rubin"];

export function namedSite(name: SiteName): Site {
  const { elevationM, pwvMm, standardSecZenith } = KNOWN_SITES[name];
  return { ...siteAtElevation(elevationM), name, pwvMm, standardSecZenith };
}

export function siteAtElevation(elevationM: number): Site {
  return {
    name: `an elevation of ${Math.round(elevationM)} m`,
    pressureHpa: SEA_LEVEL_HPA * (1 - COOLING_PER_METRE * elevationM) ** PRESSURE_EXPONENT,
    pwvMm: SEA_LEVEL_PWV_MM * Math.exp(-elevationM / WATER_SCALE_HEIGHT_M),
    standardSecZenith: 1.2,
  };
}

export function siteAtPressure(pressureHpa: number): Site {
  return siteAtElevation((1 - (pressureHpa / SEA_LEVEL_HPA) ** (1 / PRESSURE_EXPONENT)) / COOLING_PER_METRE);
}

const LOWEST_HPA = 400;
const HIGHEST_HPA = 1100;

/** NaN for a reading that no barometer on the ground would give in hPa: a placeholder, or another unit. */
export function plausiblePressure(pressureHpa: number | undefined): number {
  return pressureHpa !== undefined && pressureHpa > LOWEST_HPA && pressureHpa < HIGHEST_HPA ? pressureHpa : Number.NaN;
}
