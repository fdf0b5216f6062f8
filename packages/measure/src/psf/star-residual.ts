import { median } from "@skyloom/numeric";
import { type PsfProfile, shiftSamples } from "@skyloom/survey";
import { type Point, rowStart } from "../pixels/planes.ts";
import { fitAmplitude, overlapOf, type Stamp, stampAround, stampRowStart } from "../pixels/stamp.ts";
import type { StarCutout } from "./star-cutout.ts";

/** What a star of unit flux has beyond the analytic profile, at whole-pixel offsets from its centre. */
export interface StarResidual extends Point {
  readonly values: Float32Array;
  /** Inverse variances. */
  readonly weights: Float32Array;
}

/** Stars differ by this part of their value, for their colours and the atmosphere, so none may outweigh the rest. */
const STAR_TO_STAR = 0.01;

export function residualOf(star: StarCutout, profile: PsfProfile, radius: number): StarResidual {
  const { planes } = star;
  const model = drawStar(star, profile, radius);
  const { flux } = fitAmplitude(planes, model, 0);
  const values = new Float32Array(model.pixels.length);
  const weights = new Float32Array(model.pixels.length);
  const corners: number[] = [];
  const { left, right, top, bottom } = overlapOf(planes, model);
  for (let y = top; y <= bottom; y++) {
    const start = rowStart(planes, y);
    for (let x = left, i = stampRowStart(model, y) + left; x <= right; x++, i++) {
      if (planes.variance[start + x] === 0) continue;
      values[i] = planes.image[start + x] / flux - model.pixels[i];
      weights[i] = 1 / (planes.variance[start + x] / flux ** 2 + (STAR_TO_STAR * model.pixels[i]) ** 2);
      if ((x - star.x) ** 2 + (y - star.y) ** 2 > radius ** 2) corners.push(values[i]);
    }
  }
  const localSky = median(corners) || 0;
  for (let i = 0; i < values.length; i++) if (weights[i] > 0) values[i] -= localSky;
  const centred = shiftSamples(values, model.size, star.x - Math.round(star.x), star.y - Math.round(star.y));
  return { x: star.x, y: star.y, values: centred, weights };
}

function drawStar({ x, y }: Point, profile: PsfProfile, radius: number): Stamp {
  const stamp = stampAround({ x, y }, radius);
  const { x0, y0, size, pixels } = stamp;
  for (let row = 0; row < size; row++) {
    for (let column = 0; column < size; column++) pixels[row * size + column] = profile(x0 + column - x, y0 + row - y);
  }
  return stamp;
}
