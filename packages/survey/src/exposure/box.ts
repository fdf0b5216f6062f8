/** A rectangle of whole pixels. Its first pixel is centred on (x0, y0). */
export interface Box {
  readonly x0: number;
  readonly y0: number;
  readonly width: number;
  readonly height: number;
}

export function boxCenter({ x0, y0, width, height }: Box): { x: number; y: number } {
  return { x: x0 + (width - 1) / 2, y: y0 + (height - 1) / 2 };
}

export function growBox({ x0, y0, width, height }: Box, margin: number): Box {
  return { x0: x0 - margin, y0: y0 - margin, width: width + 2 * margin, height: height + 2 * margin };
}

/** The pixels that both boxes hold, if any. */
export function intersectBoxes(a: Box, b: Box): Box | undefined {
  const x0 = Math.max(a.x0, b.x0);
  const y0 = Math.max(a.y0, b.y0);
  const width = Math.min(a.x0 + a.width, b.x0 + b.width) - x0;
  const height = Math.min(a.y0 + a.height, b.y0 + b.height) - y0;
  return width > 0 && height > 0 ? { x0, y0, width, height } : undefined;
}

export function boxContains(outer: Box, inner: Box): boolean {
  const common = intersectBoxes(outer, inner);
  return common?.width === inner.width && common.height === inner.height;
}

export function describeBox({ x0, y0, width, height }: Box): string {
  return `${width} x ${height} pixels at (${x0}, ${y0})`;
}

interface Plane<Self> {
  subarray(start: number, end: number): Self;
  set(values: Self, offset: number): void;
}

/** Copies `region` from a plane that covers `fromBox` to one that covers `toBox`. Both must contain it. */
export function copyRegion<P extends Plane<P>>(from: P, fromBox: Box, to: P, toBox: Box, region: Box): void {
  for (let y = region.y0; y < region.y0 + region.height; y++) {
    const start = (y - fromBox.y0) * fromBox.width + region.x0 - fromBox.x0;
    to.set(from.subarray(start, start + region.width), (y - toBox.y0) * toBox.width + region.x0 - toBox.x0);
  }
}
