/** Okabe and Ito's colours, which readers with colour blindness can tell apart. */
export const COLORS = {
  blue: "#0072b2",
  orange: "#e69f00",
  green: "#009e73",
  red: "#d55e00",
  purple: "#cc79a7",
  sky: "#56b4e9",
  gray: "#8a94a0",
  ink: "#24303c",
} as const;

const SERIES = Object.values(COLORS);

export const seriesColor = (index: number): string => SERIES[index % SERIES.length];

const BAND_COLORS: ReadonlyMap<string, string> = new Map([
  ["u", COLORS.sky],
  ["g", COLORS.green],
  ["r", COLORS.red],
  ["i", COLORS.blue],
  ["z", COLORS.purple],
  ["y", COLORS.orange],
]);

/** The usual bands keep their colour from plot to plot. */
export function bandColor(band: string, bands: readonly string[]): string {
  const isUsual = bands.every((name) => BAND_COLORS.has(name));
  return (isUsual && BAND_COLORS.get(band)) || seriesColor(bands.indexOf(band));
}
