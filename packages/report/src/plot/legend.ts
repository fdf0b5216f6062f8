import { clamp } from "@skyloom/numeric";
import { type Markup, markup } from "../markup.ts";
import { CHARACTER_WIDTH, type Domain } from "./frame.ts";
import type { PlotLayer } from "./plot-spec.ts";

const LEGEND_ROW_HEIGHT = 17;

const BAR_STEPS = 24;
const BAR_STEP_WIDTH = 5;

export interface LegendEntry {
  readonly width: number;
  /** Drawn from (0, 0), the left end of its text's middle line. */
  readonly drawing: Markup;
}

const textWidth = (text: string): number => CHARACTER_WIDTH * text.length;

function swatch(layer: PlotLayer, color: string): Markup {
  if (layer.kind === "points") {
    return markup`<circle cx="8" r="3.5" stroke="${color}" stroke-width="1.4" fill="${layer.shape === "ring" ? "none" : color}"/>`;
  }
  const thickness = layer.kind === "segments" ? clamp(layer.thickness ?? 2, 2, 8) : 2;
  return markup`<path d="M0 0h14" stroke="${color}" stroke-width="${thickness}" stroke-dasharray="${layer.kind === "rule" ? "5 4" : "none"}"/>`;
}

export function layerEntry(layer: PlotLayer, label: string, color: string): LegendEntry {
  return { width: 30 + textWidth(label), drawing: markup`${swatch(layer, color)}<text x="18" dy="4">${label}</text>` };
}

export function colorBarEntry(label: string, [low, high]: Domain, color: (value: number) => string): LegendEntry {
  const [lowText, highText] = [low, high].map((value) => String(Number(value.toPrecision(3))));
  const start = textWidth(`${label}  ${lowText} `);
  const end = start + BAR_STEPS * BAR_STEP_WIDTH;
  const steps = Array.from({ length: BAR_STEPS }, (_, step) => {
    const fill = color(low + ((high - low) * step) / (BAR_STEPS - 1));
    return markup`<rect x="${start + step * BAR_STEP_WIDTH}" y="-5" width="${BAR_STEP_WIDTH + 0.5}" height="10" fill="${fill}"/>`;
  });
  const drawing = markup`<text dy="4">${label}</text><text x="${start - 4}" dy="4" text-anchor="end">${lowText}</text>${steps}<text x="${end + 5}" dy="4">${highText}</text>`;
  return { width: end + 16 + textWidth(highText), drawing };
}

/** The entries in rows that start at `top`. */
export function drawLegend(
  entries: readonly LegendEntry[],
  top: number,
  plotWidth: number,
): { drawing: Markup; height: number } {
  const left = 10;
  let [x, rows] = [Number.POSITIVE_INFINITY, 0];
  const placed = entries.map(({ width, drawing }) => {
    if (x + width > plotWidth + 12) [x, rows] = [left, rows + 1];
    x += width;
    return markup`<g transform="translate(${Math.round(x - width)} ${top + (rows - 0.5) * LEGEND_ROW_HEIGHT})">${drawing}</g>`;
  });
  return { drawing: markup`${placed}`, height: rows * LEGEND_ROW_HEIGHT };
}
