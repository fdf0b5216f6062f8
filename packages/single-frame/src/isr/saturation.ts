import { type Box, measurePixelNoise, type RawAmplifier, type RawPixels } from "@skyloom/survey";
import type { AssemblyOptions } from "./assemble.ts";

/** A converter's last few percent are seldom linear. */
const USABLE_RANGE = 0.98;
const PLATEAU_LENGTH = 4;
const PLATEAU_TOLERANCE = 0.02;
/** Three pixels beyond a plateau, the light has fallen below this fraction of it. A smooth peak falls more slowly. */
const PLATEAU_FALL = 0.7;
const MIN_PLATEAU_SIGMA = 100;
const SAFE_FRACTION_OF_PLATEAU = 0.9;

/** The middle of the three neighbours in a row whose faintest is brightest, so that hot pixels do not count. */
function findBrightestRun({ image, width }: RawPixels, data: Box): { index: number; value: number } {
  let index = -1;
  let value = Number.NEGATIVE_INFINITY;
  for (let y = data.y0; y < data.y0 + data.height; y++) {
    const end = y * width + data.x0 + data.width - 1;
    for (let i = y * width + data.x0 + 1; i < end; i += 3) {
      if (!(image[i] > value)) continue;
      for (let center = Math.max(i - 1, end - data.width + 2); center <= i + 1 && center < end; center++) {
        const faintest = Math.min(image[center - 1], image[center], image[center + 1]);
        if (faintest > value && Number.isFinite(faintest)) [index, value] = [center, faintest];
      }
    }
  }
  return { index, value };
}

/** The level at which stars' tops go flat, if the brightest star's does. */
function findPlateau(pixels: RawPixels, data: Box): number | undefined {
  const { index, value } = findBrightestRun(pixels, data);
  const { level: sky, variance } = measurePixelNoise(pixels, data);
  const height = value - sky;
  if (!(height > MIN_PLATEAU_SIGMA * Math.sqrt(variance))) return undefined;
  const isOnTop = (i: number): boolean => Math.abs(pixels.image[i] - value) <= PLATEAU_TOLERANCE * height;
  const isPlateau = [1, pixels.width].some((step) => {
    let [first, last] = [index, index];
    while (isOnTop(first - step)) first -= step;
    while (isOnTop(last + step)) last += step;
    const beyond = Math.min(pixels.image[first - 3 * step], pixels.image[last + 3 * step]);
    return isOnTop(index) && (last - first) / step + 1 >= PLATEAU_LENGTH && beyond - sky < PLATEAU_FALL * height;
  });
  return isPlateau ? sky + SAFE_FRACTION_OF_PLATEAU * height : undefined;
}

/** The raw value from which an amplifier's pixels count as saturated. */
export function saturationLevel(amplifier: RawAmplifier, source: AssemblyOptions["saturation"]): number {
  if (source === "none") return Number.POSITIVE_INFINITY;
  const { pixels, data, saturation, ceiling = Number.POSITIVE_INFINITY } = amplifier;
  if (saturation !== undefined) return Math.min(saturation, ceiling);
  const plateau = source === "statedOrSeen" ? findPlateau(pixels, data) : undefined;
  return Math.min(plateau ?? Number.POSITIVE_INFINITY, USABLE_RANGE * ceiling);
}
