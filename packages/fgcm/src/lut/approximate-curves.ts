import type { FilterCurves } from "./make-look-up-table.ts";

type HalfPowerPoints = readonly [blueAngstrom: number, redAngstrom: number];

/** Round figures for the Sloan-like and Johnson-Cousins systems. Case matters: r is Sloan, and R is Cousins. */
const USUAL_BANDS: ReadonlyMap<string, HalfPowerPoints> = new Map([
  ["u", [3300, 3900]],
  ["g", [4000, 5450]],
  ["r", [5500, 6900]],
  ["i", [6950, 8300]],
  ["z", [8250, 9300]],
  ["y", [9400, 10300]],
  ["U", [3300, 3950]],
  ["B", [3900, 4850]],
  ["V", [5000, 5900]],
  ["R", [5650, 7200]],
  ["I", [7250, 8750]],
  ["Z", [8250, 9300]],
  ["Y", [9500, 10500]],
]);

const WHITE_LIGHT: HalfPowerPoints = [4000, 8000];
const EDGE_ANGSTROM = 100;
const PEAK_THROUGHPUT = 0.5;

/** A flat-topped curve for a filter, from the name of its band. A band that is not known is taken as white light. */
export function approximateCurves(name: string, band: string): FilterCurves {
  const known = USUAL_BANDS.get(band);
  const [blue, red] = known ?? WHITE_LIGHT;
  return {
    name,
    band,
    source: known ? "approximate" : "unknown",
    wavelengthsAngstrom: [blue - EDGE_ANGSTROM, blue + EDGE_ANGSTROM, red - EDGE_ANGSTROM, red + EDGE_ANGSTROM],
    throughputs: [[0, PEAK_THROUGHPUT, PEAK_THROUGHPUT, 0]],
  };
}
