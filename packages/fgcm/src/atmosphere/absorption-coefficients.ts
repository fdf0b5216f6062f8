/**
 * Absorption coefficients of Bird and Riordan (1986, J. Climate Appl. Meteor. 25, 87), as pairs of a wavelength in
 * Angstrom and a coefficient. They are linear between the pairs, and keep their end values beyond them.
 */
export type Coefficients = readonly (readonly [wavelengthAngstrom: number, coefficient: number])[];

/** For each cm of precipitable water. */
// biome-ignore format: a table
export const WATER: Coefficients = [
  [5700, 0], [5930, 0.075], [6100, 0], [6676, 0], [6900, 0.016], [7100, 0.0125], [7180, 1.8], [7244, 2.5],
  [7400, 0.061], [7525, 0.0008], [7575, 0.0001], [7675, 0.00001], [7800, 0.0006], [8000, 0.036], [8160, 1.6],
  [8237, 2.5], [8315, 0.5], [8400, 0.155], [8600, 0.00001], [8800, 0.0026], [9050, 7], [9150, 5], [9250, 5],
  [9300, 27], [9370, 55], [9480, 45], [9650, 4], [9800, 1.48], [9935, 0.1], [10400, 0.00001], [10700, 0.001],
  [11000, 3.2],
];

/** For each atm-cm, which is 1000 Dobson units. */
// biome-ignore format: a table
export const OZONE: Coefficients = [
  [3000, 10], [3050, 4.8], [3100, 2.7], [3150, 1.35], [3200, 0.8], [3250, 0.38], [3300, 0.16], [3350, 0.075],
  [3400, 0.04], [3450, 0.019], [3500, 0.007], [3600, 0], [4400, 0], [4500, 0.003], [4600, 0.006], [4700, 0.009],
  [4800, 0.014], [4900, 0.021], [5000, 0.03], [5100, 0.04], [5200, 0.048], [5300, 0.063], [5400, 0.075],
  [5500, 0.085], [5700, 0.12], [5930, 0.119], [6100, 0.12], [6300, 0.09], [6560, 0.065], [6676, 0.051],
  [6900, 0.028], [7100, 0.018], [7180, 0.015], [7244, 0.012], [7400, 0.01], [7525, 0.008], [7575, 0.007],
  [7625, 0.006], [7675, 0.005], [7800, 0],
];

/** For the whole column at sea level. The published grid is too coarse for the B band, so zeros mark its edges. */
// biome-ignore format: a table
export const OXYGEN: Coefficients = [
  [6850, 0], [6900, 0.15], [6970, 0], [7575, 0], [7625, 4], [7675, 0.35], [7720, 0],
];
