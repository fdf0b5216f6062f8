import { clamp } from "@skyloom/numeric";
import type { PlotAxis, PlotLayer, PlotSpec } from "./plot-spec.ts";

export type Domain = readonly [low: number, high: number];

/** Where the axes lie in a plot, in pixels, and the values that they span. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly margin: { readonly top: number; readonly right: number; readonly bottom: number; readonly left: number };
  readonly x: Domain;
  readonly y: Domain;
}

/** The mean width of a character of the plots' font. */
export const CHARACTER_WIDTH = 6.4;

/** The range of the finite values; undefined if there are none. */
export function extentOf(lists: readonly ArrayLike<number>[], above = Number.NEGATIVE_INFINITY): Domain | undefined {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i]) || values[i] <= above) continue;
      low = Math.min(low, values[i]);
      high = Math.max(high, values[i]);
    }
  }
  return low <= high ? [low, high] : undefined;
}

function valuesAlong(layer: PlotLayer, name: "x" | "y"): ArrayLike<number>[] {
  if (layer.kind === "rule") return [[layer[name] ?? Number.NaN]];
  if (layer.kind === "histogram") return name === "x" ? [layer.x] : [];
  return layer.kind === "segments" ? [layer[name], layer[`${name}2`]] : [layer[name]];
}

export function domainOf(axis: PlotAxis, layers: readonly PlotLayer[], name: "x" | "y"): Domain {
  if (axis.names) return [-0.6, axis.names.length - 0.4];
  const given = axis.domain && extentOf([axis.domain]);
  if (given && given[0] < given[1]) return given;
  const lists = layers.flatMap((layer) => valuesAlong(layer, name));
  const [low, high] = extentOf(lists, axis.log ? 0 : undefined) ?? [1, 1];
  if (axis.log) return [low / 1.3, high * 1.3];
  if (layers.some((layer) => layer.kind === "picture")) return [low, high];
  const padding = 0.05 * (high - low) || 0.05 * Math.min(Math.abs(low), 10) || 1;
  return [low === 0 && high > 0 ? 0 : low - padding, high + padding];
}

function widen([low, high]: Domain, span: number): Domain {
  return [(low + high - span) / 2, (low + high + span) / 2];
}

/** The room for the y axis: its names, or about as many digits as its ticks need. */
export function leftMargin({ names }: PlotAxis, [low, high]: Domain): number {
  if (names) return 36 + CHARACTER_WIDTH * Math.min(30, Math.max(...names.map((name) => name.length), 0));
  const wholeDigits = String(Math.round(Math.max(Math.abs(low), Math.abs(high)))).length;
  const decimals = Math.max(0, Math.ceil(-Math.log10((high - low) / 5)));
  return 42 + CHARACTER_WIDTH * clamp(wholeDigits + decimals + (low < 0 ? 1 : 0), 3, 9);
}

/** A picture keeps its range, and the axes shrink to fit it. Other plots keep their size, and show more sky. */
export function withEqualScales(frame: Frame, { layers }: PlotSpec): Frame {
  const { margin, x, y } = frame;
  const [width, height] = [frame.width - margin.left - margin.right, frame.height - margin.top - margin.bottom];
  const scale = Math.min(width / (x[1] - x[0]), height / (y[1] - y[0]));
  if (!layers.some((layer) => layer.kind === "picture")) {
    return { ...frame, x: widen(x, width / scale), y: widen(y, height / scale) };
  }
  const spare = (width - scale * (x[1] - x[0])) / 2;
  return {
    ...frame,
    height: Math.round(frame.height - height + scale * (y[1] - y[0])),
    margin: { ...margin, left: margin.left + spare, right: margin.right + spare },
  };
}
