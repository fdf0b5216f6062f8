import { quantile } from "@skyloom/numeric";
import { meanSkyPoint } from "@skyloom/sky";
import type { Table } from "@skyloom/table";
import type { ReportBlock } from "../page/blocks.ts";
import { extentOf } from "../plot/frame.ts";
import { millimags, splitBy } from "../products.ts";
import type { FgcmFit } from "./fgcm-fit.ts";

const [INNER_WIDTH, INNER_HEIGHT] = [440, 230];

/** The side of a HEALPix pixel, in degrees, times nside. */
const PIXEL_SIDE_DEG = 58.6;

function skyMap(pixels: Table, title: string, label: string, value: Float64Array): ReportBlock {
  const dec = pixels.numbers("dec");
  const center = meanSkyPoint(Array.from(pixels.numbers("ra"), (ra, row) => ({ ra, dec: dec[row] })));
  const ra = pixels.numbers("ra").map((each) => each - 360 * Math.round((each - center.ra) / 360));

  // A degree of right ascension is drawn shorter than one of declination, as it is on the sky.
  const shrink = Math.max(0.1, Math.cos((center.dec * Math.PI) / 180));
  const sideDeg = PIXEL_SIDE_DEG / pixels.numbers("nside")[0];
  const [raRange, decRange] = [extentOf([ra]) ?? [0, 0], extentOf([dec]) ?? [0, 0]];
  const spans = [(raRange[1] - raRange[0]) * shrink + 2 * sideDeg, decRange[1] - decRange[0] + 2 * sideDeg];
  const pixelsPerDeg = Math.min(INNER_WIDTH / spans[0], INNER_HEIGHT / spans[1]);
  const around = ([low, high]: readonly number[], span: number) =>
    [(low + high - span) / 2, (low + high + span) / 2] as const;
  return {
    kind: "plot",
    title,
    x: { label: "right ascension (deg)", reverse: true, domain: around(raRange, INNER_WIDTH / pixelsPerDeg / shrink) },
    y: { label: "declination (deg)", domain: around(decRange, INNER_HEIGHT / pixelsPerDeg) },
    layers: [{ kind: "points", x: ra, y: dec, value, radius: Math.max(1, 0.52 * sideDeg * pixelsPerDeg) }],
    colorScale: { label, domain: [quantile(value, 0.02), quantile(value, 0.98)] },
    height: INNER_HEIGHT + 91,
  };
}

export function skyPlots({ skyMap: table, bands }: FgcmFit): ReportBlock[] {
  const byBand = splitBy(table, "band");
  return bands.flatMap((band) => {
    const pixels = byBand.get(band);
    if (!pixels) return [];
    return [
      skyMap(pixels, `Coverage in ${band}`, "observations of a star", pixels.numbers("meanObs")),
      skyMap(pixels, `Scatter in ${band}`, "scatter (mmag)", millimags(pixels, "scatter")),
    ];
  });
}
