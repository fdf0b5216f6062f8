import { clamp } from "@skyloom/numeric";
import { type Markup, markup } from "../markup.ts";
import type { Frame } from "./frame.ts";
import type { LineLayer, PictureLayer, PlotLayer, PointsLayer, RuleLayer, SegmentsLayer } from "./plot-spec.ts";
import { pngUrl } from "./png.ts";

/** From data to pixels, and to colours. */
export interface Scales {
  readonly x: (value: number) => number;
  readonly y: (value: number) => number;
  readonly color: (value: number) => string;
}

const pixel = (value: number): number => Math.round(2 * value) / 2;

function placeOf(scales: Scales, x: number, y: number): string | undefined {
  const [left, top] = [scales.x(x), scales.y(y)];
  return Number.isFinite(left + top) ? `${pixel(left)} ${pixel(top)}` : undefined;
}

/**
 * All points of a colour are one path, and those that fall on the same spot are drawn once, which keeps a plot of a
 * million points small and quick.
 */
function drawPoints(layer: PointsLayer, color: string, scales: Scales): Markup {
  const count = layer.x.length;
  const radius = layer.radius ?? clamp(9 / count ** 0.25, 0.8, 3.5);
  const cell = count > 20_000 ? 1.5 : 0.5;
  const taken = new Set<number>();
  const placesByColor = new Map<string, string[]>();
  for (let i = 0; i < count; i++) {
    const spot = Math.round(scales.x(layer.x[i]) / cell) * 2 ** 16 + Math.round(scales.y(layer.y[i]) / cell);
    if (!Number.isFinite(spot + (layer.value?.[i] ?? 0)) || taken.has(spot)) continue;
    taken.add(spot);
    const shade = layer.value ? scales.color(layer.value[i]) : color;
    const places = placesByColor.get(shade) ?? [];
    places.push(`M${placeOf(scales, layer.x[i], layer.y[i])}`);
    placesByColor.set(shade, places);
  }
  const isRing = layer.shape === "ring";
  const shape = isRing ? `m${-radius} 0a${radius} ${radius} 0 1 1 0 .01` : "h0";
  const paths = [...placesByColor].map(
    ([shade, places]) => markup`<path stroke="${shade}" d="${places.join(shape)}${shape}"/>`,
  );
  return markup`<g stroke-linecap="round" stroke-width="${isRing ? 1.2 : (2 * radius).toFixed(1)}" opacity="${layer.value || isRing ? 1 : 0.8}">${paths}</g>`;
}

function drawLine({ x, y }: LineLayer, color: string, scales: Scales): Markup {
  const places = Array.from(x, (value, i) => placeOf(scales, value, y[i]));
  const path = places.map((place, i) =>
    place === undefined ? "" : `${places[i - 1] === undefined ? "M" : "L"}${place}`,
  );
  return markup`<path stroke="${color}" stroke-width="1.6" stroke-linejoin="round" d="${path}"/>`;
}

function drawSegments(layer: SegmentsLayer, color: string, scales: Scales): Markup {
  const strokes = new Set<string>();
  for (let i = 0; i < layer.x.length; i++) {
    const [from, to] = [placeOf(scales, layer.x[i], layer.y[i]), placeOf(scales, layer.x2[i], layer.y2[i])];
    if (from && to) strokes.add(from === to ? `M${from}h1` : `M${from}L${to}`);
  }
  return markup`<path stroke="${color}" stroke-width="${layer.thickness ?? 1}" d="${[...strokes]}"/>`;
}

function drawRule({ x, y }: RuleLayer, color: string, scales: Scales, { width, height }: Frame): Markup {
  const position = x === undefined ? scales.y(y ?? Number.NaN) : scales.x(x);
  if (!Number.isFinite(position)) return markup``;
  const path = x === undefined ? `M0 ${pixel(position)}H${width}` : `M${pixel(position)} 0V${height}`;
  return markup`<path stroke="${color}" stroke-width="1.2" stroke-dasharray="5 4" d="${path}"/>`;
}

/** The picture is drawn in a unit square, then stretched, and mirrored if an axis is reversed. */
function drawPicture({ picture, x, y }: PictureLayer, scales: Scales): Markup {
  const [left, top] = [scales.x(x[0]), scales.y(y[1])];
  const [width, height] = [scales.x(x[1]) - left, scales.y(y[0]) - top];
  const rendering = Math.abs(width) > 3 * picture.width ? "pixelated" : "auto";
  return markup`<image width="1" height="1" preserveAspectRatio="none" transform="matrix(${width} 0 0 ${height} ${left} ${top})" style="image-rendering:${rendering}" href="${pngUrl(picture)}"/>`;
}

export function drawLayer(
  layer: Exclude<PlotLayer, { kind: "histogram" }>,
  color: string,
  scales: Scales,
  frame: Frame,
): Markup {
  switch (layer.kind) {
    case "points":
      return drawPoints(layer, color, scales);
    case "line":
      return drawLine(layer, color, scales);
    case "segments":
      return drawSegments(layer, color, scales);
    case "rule":
      return drawRule(layer, color, scales, frame);
    case "picture":
      return drawPicture(layer, scales);
  }
}
