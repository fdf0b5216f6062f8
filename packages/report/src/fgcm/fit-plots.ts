import { counted } from "@skyloom/base";
import { quantile } from "@skyloom/numeric";
import type { Table } from "@skyloom/table";
import { REPEATABILITY_GOAL_MMAG } from "../goals.ts";
import type { ReportBlock } from "../page/blocks.ts";
import { bandColor, COLORS } from "../plot/palette.ts";
import type { PlotLayer } from "../plot/plot-spec.ts";
import { millimags, splitBy } from "../products.ts";
import type { FgcmFit } from "./fgcm-fit.ts";

const GOAL: PlotLayer = { kind: "rule", y: REPEATABILITY_GOAL_MMAG, label: "goal" };

/** For each band, points joined by a line. */
function curves(
  table: Table,
  bands: readonly string[],
  xColumn: string,
  yOf: (rows: Table) => Float64Array,
): PlotLayer[] {
  const byBand = splitBy(table, "band");
  return bands.flatMap((band): PlotLayer[] => {
    const rows = byBand.get(band);
    if (!rows) return [];
    const series = { x: rows.numbers(xColumn), y: yOf(rows), color: bandColor(band, bands) };
    return [
      { kind: "line", ...series },
      { kind: "points", ...series, label: band, radius: 3 },
    ];
  });
}

export function convergencePlots({ cycles, bands, cycleCount }: FgcmFit): ReportBlock[] {
  const x = { label: "cycle", names: Array.from({ length: cycleCount }, (_, cycle) => String(cycle)) };
  return [
    {
      kind: "plot",
      title: "Change in the zero points",
      x,
      y: { label: "rms change (mmag)", log: true },
      layers: curves(cycles, bands, "cycle", (rows) => millimags(rows, "zptChange")),
      height: 280,
    },
    {
      kind: "plot",
      title: "Repeatability by cycle",
      x,
      y: { label: "bright reserved stars (mmag)" },
      layers: [GOAL, ...curves(cycles, bands, "cycle", (rows) => millimags(rows, "repeatability"))],
      height: 280,
    },
  ];
}

export function repeatabilityPlots({ repeatability, bands }: FgcmFit): ReportBlock[] {
  const x = { label: "magnitude (mag)" };
  const expected = repeatability.numbers("expected");
  const ratios = repeatability.numbers("scatter").map((scatter, row) => scatter / expected[row]);
  return [
    {
      kind: "plot",
      title: "Repeatability of reserved stars",
      x,
      y: { label: "scatter of one observation (mmag)", log: true },
      layers: [GOAL, ...curves(repeatability, bands, "mag", (rows) => millimags(rows, "scatter"))],
      caption: "These stars took no part in the fit.",
    },
    {
      kind: "plot",
      title: "Scatter against the measurement errors",
      x,
      y: { label: "measured / expected" },
      layers: [
        { kind: "rule", y: 1 },
        ...curves(repeatability.withColumns({ ratios }), bands, "mag", (rows) => rows.numbers("ratios")),
      ],
      caption: "An excess for bright stars shows the floor that photon noise does not explain.",
    },
  ];
}

/** The photometric exposures lie within a few mmag, and clouds take hundreds, so each band has a plot at each scale. */
export function grayPlots({ exposures, summary, bands }: FgcmFit): ReportBlock[] {
  const [byBand, summaries] = [splitBy(exposures, "band"), splitBy(summary, "band")];
  return bands.flatMap((band): ReportBlock[] => {
    const [rows, cutRow] = [byBand.get(band), summaries.get(band)];
    if (!rows || !cutRow) return [];
    const cuts = ["grayLowCut", "grayHighCut"].map((column) => millimags(cutRow, column)[0]).filter(Number.isFinite);
    const isPhotometric = rows.flags("photometric");
    const clear = rows.filter(isPhotometric);
    const cloudy = rows.filter((row) => !isPhotometric[row]);
    const limit = 2 * Math.max(...cuts.map(Math.abs), quantile(millimags(clear, "gray").map(Math.abs), 0.9) || 1);
    const outside = millimags(rows, "gray").filter((gray) => Math.abs(gray) > limit).length;
    const kinds = [
      { some: clear, label: `photometric (${clear.numRows})`, color: bandColor(band, bands) },
      { some: cloudy, label: `not photometric (${cloudy.numRows})`, color: COLORS.gray },
    ];
    const histogram: ReportBlock = {
      kind: "plot",
      title: `Exposure gray in ${band}`,
      x: { label: "gray (mmag)", domain: [-limit, limit] },
      y: { label: "exposures" },
      layers: [
        ...kinds
          .toReversed()
          .map(({ some, ...style }): PlotLayer => ({ kind: "histogram", x: millimags(some, "gray"), ...style })),
        ...cuts.map((x, i): PlotLayer => ({ kind: "rule", x, color: COLORS.ink, label: i === 0 ? "cuts" : undefined })),
      ],
      height: 270,
      caption: outside > 0 ? `${counted(outside, "exposure")} beyond this range.` : undefined,
    };
    const layers = kinds.map(
      ({ some, ...style }): PlotLayer => ({
        kind: "points",
        x: some.numbers("mjd"),
        y: millimags(some, "gray"),
        ...style,
      }),
    );
    return [
      histogram,
      {
        kind: "plot",
        title: `Gray in ${band} over time`,
        x: { label: "MJD (day)" },
        y: { label: "gray (mmag)" },
        layers,
        height: 270,
      },
    ];
  });
}

const ATMOSPHERE = [
  { column: "tau", title: "Aerosol", label: "optical depth" },
  { column: "alpha", title: "Ångström index", label: "index" },
  { column: "pwv", title: "Water vapour", label: "precipitable (mm)" },
  { column: "ozone", title: "Ozone", label: "column (Dobson)" },
];

export function atmospherePlots({ nights }: FgcmFit): ReportBlock[] {
  const isFitted = nights.flags("fitted");
  const kinds = [
    { some: nights.filter(isFitted), label: "fitted", color: COLORS.blue },
    { some: nights.filter((row) => !isFitted[row]), label: "not fitted", color: COLORS.gray },
  ].filter(({ some }) => some.numRows > 0);
  return ATMOSPHERE.map(({ column, title, label }) => ({
    kind: "plot",
    title,
    x: { label: "MJD (day)" },
    y: { label },
    layers: kinds.map(({ some, ...style }) => ({
      kind: "points",
      x: some.numbers("mjd"),
      y: some.numbers(column),
      ...style,
    })),
    height: 240,
  }));
}
