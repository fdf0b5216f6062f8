import type { Box } from "../exposure/box.ts";

/** A box, and whether its ranges were written from high to low. */
export interface Section extends Box {
  readonly flipX: boolean;
  readonly flipY: boolean;
}

const SECTION = /^\[?\s*(\d+)\s*:\s*(\d+)\s*,\s*(\d+)\s*:\s*(\d+)\s*\]?$/;

/** Reads `[x1:x2,y1:y2]`, which counts from 1 and includes both ends. */
export function parseSection(text: string): Section | undefined {
  const [x1, x2, y1, y2] = SECTION.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (!(Math.min(x1, x2, y1, y2) >= 1)) return undefined;
  return {
    x0: Math.min(x1, x2) - 1,
    y0: Math.min(y1, y2) - 1,
    width: Math.abs(x2 - x1) + 1,
    height: Math.abs(y2 - y1) + 1,
    flipX: x2 < x1,
    flipY: y2 < y1,
  };
}

export function formatSection({ x0, y0, width, height }: Box): string {
  return `[${x0 + 1}:${x0 + width},${y0 + 1}:${y0 + height}]`;
}
