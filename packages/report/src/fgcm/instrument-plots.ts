import { counted, groupBy } from "@skyloom/base";
import { quantile } from "@skyloom/numeric";
import type { ReportBlock } from "../page/blocks.ts";
import { bandColor, COLORS } from "../plot/palette.ts";
import type { PlotLayer } from "../plot/plot-spec.ts";
import { FULL_WIDTH } from "../plot/sizes.ts";
import { millimags, sortBands, splitBy } from "../products.ts";
import type { FgcmFit } from "./fgcm-fit.ts";

const MAX_STAR_FLATS = 24;
const SAMPLES_IN_FIELD = 4000;
const FLAT_HEIGHT = 380;

export function mirrorPlot({ mirror, exposures, bands }: FgcmFit): ReportBlock {
  const byBand = splitBy(exposures.filter(exposures.flags("photometric")), "band");
  const measured = bands.flatMap((band): PlotLayer[] => {
    const rows = byBand.get(band);
    return rows
      ? [
          {
            kind: "points",
            x: rows.numbers("mjd"),
            y: millimags(rows, "mirrorMeasured"),
            label: band,
            color: bandColor(band, bands),
          },
        ]
      : [];
  });
  const [start, end, loss, rate] = [
    mirror.numbers("startMjd"),
    mirror.numbers("endMjd"),
    millimags(mirror, "loss"),
    millimags(mirror, "lossPerDay"),
  ];
  const endLoss = loss.map((atStart, row) => atStart + rate[row] * (end[row] - start[row]));
  const washes = [...start.subarray(1)].map(
    (x, i): PlotLayer => ({ kind: "rule", x, label: i === 0 ? "wash" : undefined }),
  );
  return {
    kind: "plot",
    title: "Mirror decay",
    x: { label: "MJD (day)" },
    y: { label: "light lost (mmag)" },
    layers: [
      ...measured,
      { kind: "segments", x: start, y: loss, x2: end, y2: endLoss, label: "model", color: COLORS.ink, thickness: 2 },
      ...washes,
    ],
    width: FULL_WIDTH,
    height: 280,
    caption: "Each point is a photometric exposure: the model plus that exposure's residual.",
  };
}

type Detector = Readonly<Record<string, number>>;

/** A detector's star flat on a grid of places in the field. u and v run from -1 to 1 over the detector. */
function sampleDetector(d: Detector, side: number): { east: number; north: number; lossMmag: number }[] {
  const steps = Array.from({ length: side }, (_, i) => (2 * i + 1) / side - 1);
  return steps.flatMap((v) =>
    steps.map((u) => ({
      east: d.east + d.eastPerU * u + d.eastPerV * v,
      north: d.north + d.northPerU * u + d.northPerV * v,
      lossMmag: 1000 * (d.c0 + d.cU * u + d.cV * v + d.cUU * u * u + d.cUV * u * v + d.cVV * v * v),
    })),
  );
}

function starFlatPlot(title: string, detectors: readonly Detector[]): ReportBlock {
  const side = Math.max(2, Math.round(Math.sqrt(SAMPLES_IN_FIELD / detectors.length)));
  const samples = detectors.flatMap((detector) => sampleDetector(detector, side));
  const value = samples.map(({ lossMmag }) => lossMmag);
  const limit = Number(Math.max(0.1, quantile(value.map(Math.abs), 0.99) || 0).toPrecision(2));
  const [x, y] = [samples.map(({ east }) => 60 * east), samples.map(({ north }) => 60 * north)];
  return {
    kind: "plot",
    title,
    x: { label: "east of the field's centre (arcmin)", reverse: true },
    y: { label: "north (arcmin)" },
    layers: [{ kind: "points", x, y, value, radius: 3.4 }],
    colorScale: { label: "light lost (mmag)", domain: [-limit, limit] },
    equalScales: true,
    height: FLAT_HEIGHT,
  };
}

/** One for each filter and epoch, the latest epochs first if there are too many. */
export function starFlatPlots({ starFlats }: FgcmFit): ReportBlock[] {
  const filters = sortBands(starFlats.strings("physical_filter"));
  const rankOf = (filter: unknown): number => filters.indexOf(String(filter));
  const observed = starFlats
    .rows()
    .filter(({ nObs }) => Number(nObs) > 0)
    .sort((a, b) => Number(b.epoch) - Number(a.epoch) || rankOf(a.physical_filter) - rankOf(b.physical_filter));
  const flats = [...groupBy(observed, (row) => `Star flat in ${row.physical_filter}, epoch ${row.epoch}`)];
  const plots = flats
    .slice(0, MAX_STAR_FLATS)
    .map(([title, detectors]) => starFlatPlot(title, detectors as Detector[]));
  const text = `The latest ${plots.length} of ${counted(flats.length, "star flat")}. All are in fgcmCycleStarFlats.`;
  return plots.length < flats.length ? [...plots, { kind: "text", text }] : plots;
}
