/** An image that sources are added to. */
export interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly image: Float32Array;
}

interface PixelRange {
  readonly minX: number;
  readonly maxX: number;
  readonly minY: number;
  readonly maxY: number;
}

/** The pixels of `canvas` within `radius` of (x, y) on each axis. Both ends are included. */
export function pixelsAround(canvas: Canvas, x: number, y: number, radius: number): PixelRange {
  return {
    minX: Math.max(0, Math.ceil(x - radius)),
    maxX: Math.min(canvas.width - 1, Math.floor(x + radius)),
    minY: Math.max(0, Math.ceil(y - radius)),
    maxY: Math.min(canvas.height - 1, Math.floor(y + radius)),
  };
}

/** A symmetric 2 x 2 matrix, in square pixels. */
export interface Ellipse {
  readonly xx: number;
  readonly yy: number;
  readonly xy: number;
}

/** The ellipse with these semi-axes, its major axis `angleRad` from +x toward +y. */
export function ellipseOf(major: number, minor: number, angleRad: number): Ellipse {
  const cos = Math.cos(angleRad);
  const sin = Math.sin(angleRad);
  return {
    xx: (major * cos) ** 2 + (minor * sin) ** 2,
    yy: (major * sin) ** 2 + (minor * cos) ** 2,
    xy: (major ** 2 - minor ** 2) * cos * sin,
  };
}

export const determinantOf = ({ xx, yy, xy }: Ellipse): number => xx * yy - xy * xy;

export function inverseOf(ellipse: Ellipse): Ellipse {
  const determinant = determinantOf(ellipse);
  return { xx: ellipse.yy / determinant, yy: ellipse.xx / determinant, xy: -ellipse.xy / determinant };
}
