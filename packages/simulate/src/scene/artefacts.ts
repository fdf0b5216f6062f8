import type { Random } from "@skyloom/base";
import type { Canvas } from "./canvas.ts";

/** A satellite's track: the whole line through (x, y). */
export interface Trail {
  readonly x: number;
  readonly y: number;
  /** From +x toward +y. */
  readonly angleDeg: number;
  /** Counts in a pixel on the line itself. */
  readonly peakCounts: number;
}

export interface Pixel {
  readonly x: number;
  readonly y: number;
}

const FWHM_IN_SIGMAS = 2.3548;

export function drawTrail({ width, height, image }: Canvas, trail: Trail, fwhmPixels: number): void {
  const sigma = fwhmPixels / FWHM_IN_SIGMAS;
  const cos = Math.cos((trail.angleDeg * Math.PI) / 180);
  const sin = Math.sin((trail.angleDeg * Math.PI) / 180);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const sigmas = ((y - trail.y) * cos - (x - trail.x) * sin) / sigma;
      if (Math.abs(sigmas) < 6) image[y * width + x] += trail.peakCounts * Math.exp(-(sigmas ** 2) / 2);
    }
  }
}

/** Adds sharp tracks of one to six pixels, and gives the pixels that were hit. */
export function drawCosmicRays({ width, height, image }: Canvas, count: number, random: Random): Pixel[] {
  const hit: Pixel[] = [];
  for (let ray = 0; ray < count; ray++) {
    const startX = random.uniform(0, width - 1);
    const startY = random.uniform(0, height - 1);
    const angleRad = random.uniform(0, 2 * Math.PI);
    const length = 1 + random.integer(6);
    const counts = 10 ** random.uniform(2.7, 3.7);
    for (let step = 0; step < length; step++) {
      const x = Math.round(startX + step * Math.cos(angleRad));
      const y = Math.round(startY + step * Math.sin(angleRad));
      if (x < 0 || y < 0 || x >= width || y >= height) break;
      image[y * width + x] += counts * random.uniform(0.6, 1.4);
      hit.push({ x, y });
    }
  }
  return hit;
}
