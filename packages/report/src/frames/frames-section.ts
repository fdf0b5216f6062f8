import { counted } from "@skyloom/base";
import type { Butler } from "@skyloom/butler";
import type { Exposure } from "@skyloom/survey";
import { fixed } from "../fixed.ts";
import type { ReportBlock, Tone } from "../page/blocks.ts";
import { bandColor } from "../plot/palette.ts";
import type { PlotAxis, PlotLayer } from "../plot/plot-spec.ts";
import { readTable, sortBands } from "../products.ts";
import { astrometricResiduals, magnitudeResiduals, psfMosaic, thumbnail } from "./frame-plots.ts";
import { LOSS_OF_LIGHT, type RankedFrame } from "./frame-quality.ts";

/** A frame this many times worse than usual is marked. */
const ODD_RATIO = 1.5;
const FEW_VISITS = 12;

const toneOf = ({ worst }: RankedFrame): Tone | undefined => (worst.ratio >= ODD_RATIO ? "warning" : undefined);

function oddity({ worst: { name, ratio } }: RankedFrame): string {
  return name === LOSS_OF_LIGHT
    ? `${fixed(2.5 * Math.log10(ratio), 2)} mag dimmed`
    : `${name} ${fixed(ratio, 1)} × usual`;
}

/** Visit numbers leap from night to night, so the visits are counted off instead. */
function overviewPlots(frames: readonly RankedFrame[]): ReportBlock[] {
  const bands = sortBands(frames.map(({ band }) => band));
  const visitOf = (frame: RankedFrame): number => Number(frame.calexp.dataId.visit);
  const visits = [...new Set(frames.map(visitOf))].sort((a, b) => a - b);
  // A numbered axis would put ticks between so few visits.
  const names = visits.length <= FEW_VISITS ? visits.map((_, i) => String(i + 1)) : undefined;
  const first = names ? 0 : 1;
  const order = new Map(visits.map((visit, i) => [visit, first + i]));
  const plot = (title: string, y: PlotAxis, measure: (frame: RankedFrame) => number): ReportBlock => ({
    kind: "plot",
    title,
    x: { label: "visit, counted in order", names },
    y,
    height: 280,
    layers: bands.map((band): PlotLayer => {
      const some = frames.filter((frame) => frame.band === band);
      const x = some.map((frame) => order.get(visitOf(frame)) ?? Number.NaN);
      return { kind: "points", x, y: some.map(measure), label: band, color: bandColor(band, bands) };
    }),
  });
  return [
    plot("Zero point", { label: "for one second (mag)" }, (frame) => frame.rateZeroPoint),
    plot("Seeing", { label: "PSF FWHM (arcsec)" }, (frame) => frame.fwhmArcsec),
    plot("Photometry against the reference", { label: "scatter (mmag)" }, (frame) => frame.scatterMmag),
    plot("Astrometry against the reference", { label: "median residual (mas)" }, (frame) => frame.residualMas),
  ];
}

function frameRow(frame: RankedFrame, hasManyInstruments: boolean) {
  const { instrument, visit, detector } = frame.calexp.dataId;
  const tone = toneOf(frame);
  return {
    ...(hasManyInstruments ? { Instrument: instrument } : {}),
    Visit: visit,
    Detector: detector,
    Band: frame.band,
    "Zero point (mag)": fixed(frame.zeroPoint, 4),
    "Error (mmag)": fixed(1000 * frame.zeroPointErr, 1),
    Stars: frame.starCount,
    "Scatter (mmag)": fixed(frame.scatterMmag, 1),
    "Astrometry (mas)": fixed(frame.residualMas, 1),
    "FWHM (arcsec)": fixed(frame.fwhmArcsec, 2),
    Remark: tone && { text: oddity(frame), tone },
  };
}

async function frameGroup(butler: Butler, frame: RankedFrame, open: boolean): Promise<ReportBlock> {
  const exposure = (await butler.read(frame.calexp)) as Exposure;
  const stars = frame.photoCalMatches && (await readTable(butler, frame.photoCalMatches));
  const matches = frame.astrometryMatches && (await readTable(butler, frame.astrometryMatches));
  const { instrument, visit, detector } = frame.calexp.dataId;
  const tone = toneOf(frame);
  const plots = [
    thumbnail(exposure, stars),
    stars && magnitudeResiduals(stars),
    matches && astrometricResiduals(matches),
    exposure.psf && psfMosaic(exposure.psf),
  ];
  return {
    kind: "group",
    title: `${instrument} visit ${visit}, detector ${detector}, ${frame.band}`,
    note: `zero point ${fixed(frame.zeroPoint, 3)} mag from ${counted(frame.starCount, "star")}${tone ? `; ${oddity(frame)}` : ""}`,
    tone,
    open,
    blocks: plots.filter((plot) => plot !== undefined),
  };
}

/** `frames` are worst first, and only the first `detailCount` have their pixels read. */
export async function frameBlocks(
  butler: Butler,
  frames: readonly RankedFrame[],
  detailCount: number,
): Promise<ReportBlock[]> {
  if (frames.length === 0) return [];
  const hasManyInstruments = frames.some(
    ({ calexp }) => calexp.dataId.instrument !== frames[0].calexp.dataId.instrument,
  );
  const groups: ReportBlock[] = [];
  for (const frame of frames.slice(0, detailCount)) groups.push(await frameGroup(butler, frame, groups.length === 0));
  const heading =
    groups.length < frames.length ? `The worst ${counted(groups.length, "frame")} in detail` : "Each frame in detail";
  const text = `${counted(frames.length, "calibrated frame")}, worst first: by how far the scatter, the astrometry, the PSF or the loss of light exceeds the median of the frame's band.`;
  return [
    ...(frames.length > 1 ? [...overviewPlots(frames), { kind: "text", text } as const] : []),
    { kind: "table", rows: frames.map((frame) => frameRow(frame, hasManyInstruments)) },
    ...(groups.length > 0 ? [{ kind: "heading", text: heading } as const, ...groups] : []),
  ];
}
