/** Bands that see all the light that a camera does. */
export const WHITE_LIGHT = /^(unfiltered|clear|open|none|lum|luminance|[CL])$/i;

/** Rough middles, which serve only to rank the bands by likeness. */
const WAVELENGTH_NM: Readonly<Record<string, number>> = {
  u: 355,
  U: 365,
  B: 440,
  Blue: 450,
  g: 480,
  BP: 510,
  Green: 530,
  V: 550,
  w: 610,
  G: 620,
  r: 620,
  Red: 640,
  R: 650,
  Ha: 656,
  i: 750,
  RP: 780,
  I: 800,
  z: 880,
  y: 960,
  Y: 1020,
  J: 1240,
  H: 1650,
  Ks: 2150,
  K: 2200,
};

function wavelengthNm(band: string): number {
  const name = WHITE_LIGHT.test(band) ? "G" : band;
  const known = Object.keys(WAVELENGTH_NM);
  const key = known.find((each) => each === name) ?? known.find((each) => each.toLowerCase() === name.toLowerCase());
  return WAVELENGTH_NM[key ?? "r"];
}

/** The catalogue's band to suggest for one that it lacks. */
export function nearestBand(wanted: string, bands: readonly string[]): string {
  const distance = (band: string): number => Math.abs(Math.log(wavelengthNm(band) / wavelengthNm(wanted)));
  const isKnown = (band: string): boolean => Object.hasOwn(WAVELENGTH_NM, band);
  return bands.filter(isKnown).sort((a, b) => distance(a) - distance(b))[0] ?? bands[0];
}
