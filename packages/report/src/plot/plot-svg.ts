import type { PlotOptions, ScaleOptions } from "@observablehq/plot";
import { UserError } from "@skyloom/base";
import { Markup, markup } from "../markup.ts";
import { drawLayer, type Scales } from "./draw-layers.ts";
import { type Domain, domainOf, extentOf, type Frame, leftMargin, withEqualScales } from "./frame.ts";
import { histogramOutline } from "./histogram.ts";
import { colorBarEntry, drawLegend, type LegendEntry, layerEntry } from "./legend.ts";
import { COLORS, seriesColor } from "./palette.ts";
import type { PlotAxis, PlotLayer, PlotSpec } from "./plot-spec.ts";

import { HALF_WIDTH } from "./sizes.ts";

type Plot = typeof import("@observablehq/plot");

const DEFAULT_HEIGHT = 340;
const TITLE_HEIGHT = 26;
const COLOR_STEPS = 48;
const FONT = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";
const LAYER_KINDS = ["points", "line", "histogram", "rule", "segments", "picture"];

function checkLayer(layer: PlotLayer): void {
  if (!LAYER_KINDS.includes(layer.kind)) {
    throw new UserError(`a plot has no layer of kind "${layer.kind}".`, {
      hint: `Choose from: ${LAYER_KINDS.join(", ")}.`,
    });
  }
  if ((layer.kind === "points" || layer.kind === "line") && layer.x.length !== layer.y.length) {
    throw new UserError(`a plot's layer has ${layer.x.length} values of x, but ${layer.y.length} of y.`);
  }
}

function colorsOf(layers: readonly PlotLayer[]): string[] {
  let next = 0;
  return layers.map((layer) => {
    if (layer.kind === "picture") return "";
    return layer.color ?? (layer.kind === "rule" ? COLORS.gray : seriesColor(next++));
  });
}

/** A few dozen shades, so that points of one shade can share a path. */
function colorScaleOf(plot: Plot, { layers, colorScale }: PlotSpec): { domain: Domain; color: Scales["color"] } {
  const values = layers.flatMap((layer) => (layer.kind === "points" && layer.value ? [layer.value] : []));
  const [low, high] = extentOf(colorScale?.domain ? [colorScale.domain] : values) ?? [0, 1];
  const scheme = low < 0 && high > 0 ? "BuRd" : "Viridis";
  const scale = plot.scale({ color: { type: "linear", scheme, domain: [0, COLOR_STEPS], clamp: true } });
  const color = (value: number): string => scale.apply(Math.round((COLOR_STEPS * (value - low)) / (high - low || 1)));
  return { domain: [low, high], color };
}

function axisOptions({ label, reverse, log, names }: PlotAxis, domain: Domain, length: number): ScaleOptions {
  const common = {
    type: "linear",
    label,
    domain,
    reverse,
    labelAnchor: "center",
    labelArrow: "none",
    tickSize: 4,
  } as const;

  if (names) return { ...common, ticks: [...names.keys()], tickFormat: (i: number) => names[i].slice(0, 30) };
  if (log) {
    // A linear scale of logarithms, because Plot's own log scale leaves some of the ticks unlabelled.
    const tickFormat = (exponent: number): string => String(Number((10 ** exponent).toPrecision(6)));
    return {
      ...common,
      domain: domain.map(Math.log10),
      ticks: logTicks(domain).map(Math.log10),
      tickFormat,
      grid: true,
    };
  }
  return { ...common, ticks: Math.max(2, Math.round(length / 75)), tickFormat: "f", grid: true };
}

function logTicks([low, high]: Domain): number[] {
  const first = Math.floor(Math.log10(low));
  const decades = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, i) => 10 ** (first + i));
  const ticks = decades.flatMap((decade) => (decades.length > 5 ? [decade] : [decade, 2 * decade, 5 * decade]));
  return ticks.filter((tick) => tick >= low && tick <= high);
}

/** Observable Plot lays out the axes and the grid, and gives the scales that the layers are drawn with. */
async function drawAxes(
  plot: Plot,
  spec: PlotSpec,
  frame: Frame,
): Promise<{ axes: Markup; scales: Omit<Scales, "color"> }> {
  const { parseHTML } = await import("linkedom");
  const { width, height, margin } = frame;
  const [innerWidth, innerHeight] = [width - margin.left - margin.right, height - margin.top - margin.bottom];
  const options: PlotOptions = {
    document: parseHTML("<!doctype html><html></html>").document,
    width,
    height,
    marginTop: margin.top,
    marginRight: margin.right,
    marginBottom: margin.bottom,
    marginLeft: margin.left,
    x: { ...axisOptions(spec.x, frame.x, innerWidth), labelOffset: margin.bottom - 5 },
    y: { ...axisOptions(spec.y, frame.y, 1.4 * innerHeight), labelOffset: leftMargin(spec.y, frame.y) - 5 },
    marks: [plot.frame({ stroke: "#b6bec7" })],
  };
  const svg = plot.plot(options);
  svg.querySelector("style")?.remove();
  const scaleOf = (name: "x" | "y"): Scales["x"] => {
    const toPixel = svg.scale(name)?.apply;
    return (value) => toPixel?.(spec[name].log ? Math.log10(value) : value) ?? Number.NaN;
  };
  return { axes: new Markup(svg.innerHTML), scales: { x: scaleOf("x"), y: scaleOf("y") } };
}

/** A plot as the text of an SVG file that needs nothing else. */
export async function plotSvg(spec: PlotSpec): Promise<string> {
  const plot = await import("@observablehq/plot");
  const { title, width = HALF_WIDTH, height = DEFAULT_HEIGHT } = spec;
  spec.layers.forEach(checkLayer);
  const x = domainOf(spec.x, spec.layers, "x");
  const layers = spec.layers.map((layer) => (layer.kind === "histogram" ? histogramOutline(layer, x) : layer));
  const y = domainOf(spec.y, layers, "y");
  const colors = colorsOf(layers);
  const { domain, color } = colorScaleOf(plot, spec);

  const entries: LegendEntry[] = layers.flatMap((layer, i) =>
    "label" in layer && layer.label ? layerEntry(layer, layer.label, colors[i]) : [],
  );
  if (spec.colorScale) entries.push(colorBarEntry(spec.colorScale.label, domain, color));
  const legendTop = title ? TITLE_HEIGHT : 4;
  const legend = drawLegend(entries, legendTop, width);
  const margin = { top: legendTop + legend.height + 6, right: 18, bottom: 42, left: leftMargin(spec.y, y) };
  const roomy: Frame = { width, height, margin, x, y };
  const frame = spec.equalScales ? withEqualScales(roomy, spec) : roomy;
  const { axes, scales } = await drawAxes(plot, spec, frame);

  const { top, right, bottom, left } = frame.margin;
  const [innerWidth, innerHeight] = [width - left - right, frame.height - top - bottom];
  const drawn = layers.map((layer, i) => drawLayer(layer, colors[i], { ...scales, color }, frame));
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${title ?? spec.y.label}" width="${width}" height="${frame.height}" viewBox="0 0 ${width} ${frame.height}" font-family="${FONT}" font-size="12" color="${COLORS.ink}" fill="currentColor">
<rect width="${width}" height="${frame.height}" fill="white"/>
<text x="10" y="18" font-size="13.5" font-weight="600">${title}</text>${legend.drawing}
<g text-anchor="middle">${axes}</g>
<svg x="${left}" y="${top}" width="${innerWidth}" height="${innerHeight}" viewBox="${left} ${top} ${innerWidth} ${innerHeight}" fill="none">${drawn}</svg>
</svg>`.source;
}
