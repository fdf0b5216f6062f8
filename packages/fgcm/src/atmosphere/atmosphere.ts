/** The weather of one moment. */
export interface Weather {
  readonly pressureHpa: number;
  /** Precipitable water vapour. */
  readonly pwvMm: number;
  readonly ozoneDobson: number;
  /** The aerosol's optical depth at the zenith, at the atmosphere's pivot wavelength. */
  readonly tau: number;
  /** The aerosol's Angstrom index. */
  readonly alpha: number;
}

/** The optical depth of one absorber at each wavelength, given its amount and the secant of the zenith distance. */
export type Absorber = (amount: number, secZenith: number) => Float64Array;

/** A clear sky, as the absorbers of Burke et al. (2018, AJ 155, 41), section 3. */
export interface Atmosphere {
  readonly name: string;
  readonly wavelengthsAngstrom: Float64Array;
  readonly aerosolPivotAngstrom: number;
  readonly standardWeather: Weather;
  readonly standardSecZenith: number;
  /** With a filter's throughput, it defines the standard passband. */
  readonly standardTransmission: Float64Array;
  /** Its amount is in mm. */
  readonly water: Absorber;
  /** Its amount is in Dobson units. */
  readonly ozone: Absorber;
  /** Rayleigh scattering and oxygen. Its amount is the pressure in hPa. */
  readonly air: Absorber;
}

/** Hardie's (1962) polynomial turns over beyond this, about 84 degrees from the zenith. */
export const MAX_SEC_ZENITH = 10;

/** The path through a curved atmosphere, relative to that at the zenith (Hardie 1962). */
export function airmassOf(secZenith: number): number {
  const excess = secZenith - 1;
  return secZenith - excess * (0.0018167 + excess * (0.002875 + excess * 0.0008083));
}

/** The fraction of light that arrives at each wavelength, computed directly. */
export function transmissionOf(
  atmosphere: Omit<Atmosphere, "standardTransmission">,
  weather: Weather,
  secZenith: number,
): Float64Array {
  const water = atmosphere.water(weather.pwvMm, secZenith);
  const ozone = atmosphere.ozone(weather.ozoneDobson, secZenith);
  const air = atmosphere.air(weather.pressureHpa, secZenith);
  const aerosolAtPivot = weather.tau * airmassOf(secZenith);
  return atmosphere.wavelengthsAngstrom.map((wavelength, i) => {
    const aerosol = aerosolAtPivot * (wavelength / atmosphere.aerosolPivotAngstrom) ** -weather.alpha;
    return Math.exp(-(water[i] + ozone[i] + air[i] + aerosol));
  });
}
