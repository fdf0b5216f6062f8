import { interpolateLinear, medianInPlace } from "@skyloom/numeric";
import { axisVariances, combine, determinantRadius, type Ellipse, invert } from "../pixels/ellipse.ts";
import { distanceToEdge, type FilledPlanes, type Point, rowStart } from "../pixels/planes.ts";
import { type Stamp, stampAround } from "../pixels/stamp.ts";

const MAX_RADIUS_PX = 400;
const MAX_RING_POINTS = 64;
/** A profile ends where it falls to this part of the pixel noise. */
const FAINTEST_LEVEL = 0.1;
/** Below this many sigma, a profile that has stopped falling has reached something else. Above, it is saturated. */
const PLATEAU_LEVEL = 20;
const LOOKUP_STEPS_PER_PX = 4;

/**
 * A model of an extended source: nested ellipses of one shape, each at the median of the pixels along it. Medians
 * pass over neighbours, and the profile may only fall, so the model keeps to the light that is centred here.
 */
export function fitRadialModel(planes: FilledPlanes, centre: Point, shape: Ellipse, noise: number): Stamp {
  const unit = combine(shape, 1 / determinantRadius(shape) ** 2);
  const stretch = Math.sqrt(axisVariances(unit).major);
  const radii: number[] = [];
  const levels: number[] = [];
  for (let radius = 0; radius * stretch < MAX_RADIUS_PX; radius += Math.max(0.75, radius / 8)) {
    const level = Math.min(ringMedian(planes, centre, unit, radius), levels.at(-1) ?? Infinity);
    if (Number.isNaN(level)) continue;
    radii.push(radius);
    levels.push(Math.max(level, 0));
    const hasStalled =
      level < PLATEAU_LEVEL * noise && radius > determinantRadius(shape) && level > 0.95 * (levels.at(-4) ?? Infinity);
    if (level < FAINTEST_LEVEL * noise || hasStalled) break;
  }
  const outer = radii.at(-1) ?? 0;
  const lookup = Float32Array.from({ length: Math.ceil(outer * LOOKUP_STEPS_PER_PX) + 2 }, (_, step) =>
    radii.length > 0 ? interpolateLinear(radii, levels, step / LOOKUP_STEPS_PER_PX) - levels[levels.length - 1] : 0,
  );
  return drawProfile(centre, invert(unit), lookup, Math.ceil(outer * stretch));
}

const ringValues = /* @__PURE__ */ new Float64Array(MAX_RING_POINTS);

/** The median along an ellipse of unit determinant, scaled by `radius`. NaN if it misses every usable pixel. */
function ringMedian(planes: FilledPlanes, centre: Point, unit: Ellipse, radius: number): number {
  const points = Math.min(MAX_RING_POINTS, 1 + Math.ceil(2 * Math.PI * radius));
  const scaleX = Math.sqrt(unit.xx);
  const turnCos = Math.cos((2 * Math.PI) / points);
  const turnSin = Math.sin((2 * Math.PI) / points);
  let u = radius;
  let v = 0;
  let count = 0;
  for (let point = 0; point < points; point++) {
    const value = bilinear(planes, centre.x + scaleX * u, centre.y + (unit.xy * u + v) / scaleX);
    if (!Number.isNaN(value)) ringValues[count++] = value;
    const turned = u * turnCos - v * turnSin;
    v = u * turnSin + v * turnCos;
    u = turned;
  }
  return medianInPlace(ringValues.subarray(0, count));
}

function bilinear(planes: FilledPlanes, x: number, y: number): number {
  if (!(distanceToEdge(planes, x, y) > 0.5)) return Number.NaN;
  const { image, variance, width } = planes;
  const u = x - Math.floor(x);
  const v = y - Math.floor(y);
  const i = rowStart(planes, Math.floor(y)) + Math.floor(x);
  if (planes.hasHoles && !(variance[i] && variance[i + 1] && variance[i + width] && variance[i + width + 1])) {
    return Number.NaN;
  }
  return (
    (1 - v) * ((1 - u) * image[i] + u * image[i + 1]) + v * ((1 - u) * image[i + width] + u * image[i + width + 1])
  );
}

function drawProfile(centre: Point, inverse: Ellipse, lookup: Float32Array, reach: number): Stamp {
  const stamp = stampAround(centre, reach);
  const { size } = stamp;
  for (let row = 0; row < size; row++) {
    const dy = stamp.y0 + row - centre.y;
    for (let column = 0; column < size; column++) {
      const dx = stamp.x0 + column - centre.x;
      const steps =
        LOOKUP_STEPS_PER_PX * Math.sqrt(inverse.xx * dx * dx + 2 * inverse.xy * dx * dy + inverse.yy * dy * dy);
      const below = steps | 0;
      if (below + 1 >= lookup.length) continue;
      stamp.pixels[row * size + column] = lookup[below] + (steps - below) * (lookup[below + 1] - lookup[below]);
    }
  }
  return stamp;
}
