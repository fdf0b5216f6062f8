import { Random } from "@skyloom/base";
import type { Canvas } from "../scene/canvas.ts";
import { type Readout, withNoise } from "./noise.ts";

export const OVERSCAN_COLUMNS = 16;
export const SATURATION_COUNTS = 60_000;

const BIAS_LEVEL_COUNTS = 1000;
const HOT_PIXEL_FRACTION = 2e-4;
const DEAD_COLUMN_RESPONSE = 0.02;

/** What a detector adds to every frame. Each plane leaves out the overscan. */
export interface Signature {
  readonly width: number;
  readonly height: number;
  /** Counts above the overscan level. */
  readonly bias: Float32Array;
  readonly darkCountsPerSecond: Float32Array;
  /** About 1 at the centre. */
  readonly flat: Float32Array;
  /** Columns that are nearly dead in the flat. */
  readonly badColumns: readonly number[];
}

/** Pixels as a camera writes them, with the overscan in the last columns. */
export interface RawImage {
  readonly width: number;
  readonly height: number;
  readonly data: Uint16Array;
}

/** A bias pattern, dark current with hot pixels, and a flat with vignetting, a dust shadow and a bad column. */
export function simulateSignature(seed: number | string, width: number, height: number): Signature {
  const random = new Random(`signature ${seed}`);
  const size = width * height;
  const [bias, darkCountsPerSecond, flat] = [new Float32Array(size), new Float32Array(size), new Float32Array(size)];
  const columnBias = Array.from({ length: width }, (_, x) => 6 * Math.exp(-x / 40) + random.normal(0, 1));
  const dust = { x: random.uniform(0, width), y: random.uniform(0, height) };
  const badColumns = [Math.floor(width * random.uniform(0.1, 0.9))];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const vignetting = 1 - 0.12 * ((x / width - 0.5) ** 2 + (y / height - 0.5) ** 2);
      const shadow = 1 - 0.05 * Math.exp(-((x - dust.x) ** 2 + (y - dust.y) ** 2) / 800);
      const response = badColumns.includes(x) ? DEAD_COLUMN_RESPONSE : random.normal(1, 0.01);
      bias[y * width + x] = columnBias[x];
      darkCountsPerSecond[y * width + x] = random.uniform() < HOT_PIXEL_FRACTION ? random.uniform(1, 5) : 0.02;
      flat[y * width + x] = vignetting * shadow * response;
    }
  }
  return { width, height, bias, darkCountsPerSecond, flat, badColumns };
}

interface ReadOutOptions {
  readonly seed: number | string;
  /** The counts that a perfect detector would expect. None, with the shutter closed. */
  readonly light?: Canvas;
  readonly readout: Readout;
  readonly darkSeconds: number;
  /** Without one, the detector has only a bias level, and a frame needs no master frames. */
  readonly signature?: Signature;
}

/** Reads a detector out: flat, dark, noise, a bias level that drifts with the row, saturation and 16-bit integers. */
export function readOut(width: number, height: number, options: ReadOutOptions): RawImage {
  const { light, readout, darkSeconds, signature } = options;
  const random = new Random(`read-out ${options.seed}`);
  const rawWidth = width + OVERSCAN_COLUMNS;
  const data = new Uint16Array(rawWidth * height);
  const level = BIAS_LEVEL_COUNTS + random.uniform(-20, 20);
  const driftPerRow = random.uniform(-3, 3) / height;
  const readPixel = (pixel: number): number => {
    const lit = light ? light.image[pixel] : 0;
    if (!signature) return withNoise(lit, readout, random);
    const expected = lit * signature.flat[pixel] + darkSeconds * signature.darkCountsPerSecond[pixel];
    return withNoise(expected, readout, random) + signature.bias[pixel];
  };
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < rawWidth; x++) {
      const counts = x < width ? readPixel(y * width + x) : withNoise(0, readout, random);
      data[y * rawWidth + x] = Math.min(SATURATION_COUNTS, Math.round(level + driftPerRow * y + counts));
    }
  }
  return { width: rawWidth, height, data };
}
