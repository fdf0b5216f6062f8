import { counted } from "@skyloom/base";
import type { Butler, DatasetRef } from "@skyloom/butler";
import { quantile } from "@skyloom/numeric";
import { nanojanskyToMagnitude } from "@skyloom/survey";
import { readParquetSchema, type Table } from "@skyloom/table";
import type { ReportBlock } from "../page/blocks.ts";
import { COLORS } from "../plot/palette.ts";
import type { PlotAxis } from "../plot/plot-spec.ts";
import { readTable } from "../products.ts";
import { chooseBands } from "./color-image.ts";

const MIN_SIGNAL_TO_NOISE = 5;
const MAX_STARS = 500_000;
const HEIGHT = 520;

/** The PSF magnitudes, in each band, of the stars that are primary, unflagged and well detected in all. */
function starMagnitudes(objects: Table, bands: readonly string[]): number[][] {
  const [isPrimary, extendedness] = [objects.flags("detect_isPrimary"), objects.numbers("refExtendedness")];
  const photometry = bands.map((band) => ({
    flux: objects.numbers(`${band}_psfFlux`),
    error: objects.numbers(`${band}_psfFluxErr`),
    flag: objects.flags(`${band}_psfFlux_flag`),
    isSaturated: objects.flags(`${band}_pixelFlags_saturatedCenter`),
  }));
  const isMeasured = (row: number): boolean =>
    photometry.every(
      ({ flux, error, flag, isSaturated }) =>
        !flag[row] && !isSaturated[row] && flux[row] > MIN_SIGNAL_TO_NOISE * error[row],
    );
  const rows = [...isPrimary.keys()].filter((row) => isPrimary[row] && extendedness[row] === 0 && isMeasured(row));
  return photometry.map(({ flux }) => rows.map((row) => nanojanskyToMagnitude(flux[row])));
}

async function bandsOf({ path }: DatasetRef): Promise<string[]> {
  const names = Object.keys((await readParquetSchema(path)).schema.extract("*_psfFlux"));
  return names.map((name) => name.slice(0, -"_psfFlux".length));
}

/** A few wild colours must not squeeze the rest. */
function colorAxis(label: string, colors: readonly number[]): PlotAxis {
  const [low, high] = [quantile(colors, 0.005), quantile(colors, 0.995)];
  const margin = Math.max(0.1, 0.12 * (high - low));
  return { label: `${label} (mag)`, domain: [low - margin, high + margin] };
}

/** The colour-magnitude diagram of the stars, and their colour-colour diagram if there are three bands. */
export async function diagrams(butler: Butler, objectTables: readonly DatasetRef[]): Promise<ReportBlock[]> {
  const available: string[][] = [];
  for (const dataset of objectTables) available.push(await bandsOf(dataset));
  const bands = chooseBands(available.flat());
  if (bands.length < 2) return [{ kind: "text", text: "A colour-magnitude diagram needs coadds in two bands." }];

  const suffixes = ["psfFlux", "psfFluxErr", "psfFlux_flag", "pixelFlags_saturatedCenter"];
  const columns = [
    "detect_isPrimary",
    "refExtendedness",
    ...bands.flatMap((band) => suffixes.map((suffix) => `${band}_${suffix}`)),
  ];
  let mags = bands.map((): number[] => []);
  for (const [i, dataset] of objectTables.entries()) {
    if (mags[0].length > MAX_STARS || !bands.every((band) => available[i].includes(band))) continue;
    mags = starMagnitudes(await readTable(butler, dataset, columns), bands).map((more, band) =>
      mags[band].concat(more),
    );
  }

  const colorOf = (blue: number, red: number) => {
    const values = mags[blue].map((mag, star) => mag - mags[red][star]);
    return { values, axis: colorAxis(`${bands[blue]} − ${bands[red]}`, values) };
  };
  const plot = (
    title: string,
    x: ReturnType<typeof colorOf>,
    y: ReturnType<typeof colorOf>,
    caption?: string,
  ): ReportBlock => ({
    kind: "plot",
    title,
    x: x.axis,
    y: y.axis,
    layers: [{ kind: "points", x: x.values, y: y.values, color: COLORS.ink }],
    height: HEIGHT,
    caption,
  });
  const caption = `PSF magnitudes of ${counted(mags[0].length, "star")}: primary, unflagged, and above S/N ${MIN_SIGNAL_TO_NOISE} in ${bands.join(", ")}.`;
  const magnitude = { values: mags[1], axis: { label: `${bands[1]} (mag)`, reverse: true } };
  const colorMagnitude = plot("Colour-magnitude diagram", colorOf(0, bands.length - 1), magnitude, caption);
  return bands.length < 3
    ? [colorMagnitude]
    : [colorMagnitude, plot("Colour-colour diagram", colorOf(0, 1), colorOf(1, 2))];
}
