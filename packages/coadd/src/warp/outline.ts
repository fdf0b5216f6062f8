import type { PixelPoint, Wcs } from "@skyloom/sky";
import type { Box } from "@skyloom/survey";

/** Takes a position in one image's pixels to the same point of the sky in another's. */
export type PixelMapping = (x: number, y: number) => PixelPoint;

/** Distortion bends a frame's edges, so they are followed in steps. */
const STEPS_ALONG_EDGE = 4;

export function pixelMapping(from: Wcs, to: Wcs): PixelMapping {
  return (x, y) => to.vectorToPixel(from.pixelToVector(x, y));
}

/** The derivatives of a mapping at a position: `[x by x, x by y, y by x, y by y]`. */
export function localJacobian(mapping: PixelMapping, x: number, y: number): [number, number, number, number] {
  const [left, right] = [mapping(x - 0.5, y), mapping(x + 0.5, y)];
  const [below, above] = [mapping(x, y - 0.5), mapping(x, y + 0.5)];
  return [right.x - left.x, above.x - below.x, right.y - left.y, above.y - below.y];
}

/** The area that a pixel at (x, y) covers once it is mapped. */
export function mappedArea(mapping: PixelMapping, x: number, y: number): number {
  const [a, b, c, d] = localJacobian(mapping, x, y);
  return Math.abs(a * d - b * c);
}

/** The outer edge of a box, mapped. */
export function outlineOf({ x0, y0, width, height }: Box, mapping: PixelMapping): PixelPoint[] {
  const at = (across: number, up: number): PixelPoint => mapping(x0 - 0.5 + across * width, y0 - 0.5 + up * height);
  const steps = Array.from({ length: STEPS_ALONG_EDGE }, (_, step) => step / STEPS_ALONG_EDGE);
  return [
    ...steps.map((t) => at(t, 0)),
    ...steps.map((t) => at(1, t)),
    ...steps.map((t) => at(1 - t, 1)),
    ...steps.map((t) => at(0, 1 - t)),
  ];
}

/** The smallest box of whole pixels that holds the points. */
export function boxAround(points: readonly PixelPoint[]): Box {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [x0, y0] = [Math.floor(Math.min(...xs)), Math.floor(Math.min(...ys))];
  return { x0, y0, width: Math.ceil(Math.max(...xs)) - x0 + 1, height: Math.ceil(Math.max(...ys)) - y0 + 1 };
}

/** Whether a position is on one of a box's pixels. Of two boxes that touch, only one holds a point on the line. */
export function boxHolds({ x0, y0, width, height }: Box, { x, y }: PixelPoint): boolean {
  return x >= x0 - 0.5 && y >= y0 - 0.5 && x < x0 + width - 0.5 && y < y0 + height - 0.5;
}
