import type { Logger } from "@skyloom/base";
import { mean } from "@skyloom/numeric";
import { type Box, type Exposure, measurePixelNoise } from "@skyloom/survey";
import type { AssembledDetector } from "./assemble.ts";
import { rowOf } from "./row-kernels.ts";

/** The brightest amplifier's sky over the faintest's, up to which they are taken to share a scale. */
const MAX_EVEN_RATIO = 1.02;

function scaleBox({ image, variance, width }: Exposure, box: Box, scale: number): void {
  for (let y = box.y0; y < box.y0 + box.height; y++) {
    const [values, variances] = [rowOf(image, width, y), rowOf(variance, width, y)];
    for (let x = box.x0; x < box.x0 + box.width; x++) {
      values[x] *= scale;
      variances[x] *= scale * scale;
    }
  }
}

/**
 * Scales each amplifier to the mean of their gains, as a flat would have done, if that evens out their skies.
 * Otherwise a star's counts would depend on which amplifier read it.
 */
export function matchGains({ exposure, amplifiers, isOverscanSubtracted }: AssembledDetector, log: Logger): void {
  if (amplifiers.length === 1 || !isOverscanSubtracted) return;
  const gains = amplifiers.map(({ gain }) => gain ?? Number.NaN);
  const skies = amplifiers.map(({ place }) => measurePixelNoise(exposure, place).level);
  const ratio = (levels: readonly number[]): number => Math.max(...levels) / Math.min(...levels);
  const scales = gains.map((gain) => gain / mean(gains));
  if (ratio(skies.map((sky, i) => sky * scales[i])) < ratio(skies)) {
    for (const [i, { place }] of amplifiers.entries()) scaleBox(exposure, place, scales[i]);
    log.info("with no flat, the amplifiers are put on one scale by their gains.");
  } else if (ratio(skies) > MAX_EVEN_RATIO) {
    log.warn("with no flat, the amplifiers may differ in scale. Ingest flats, or list their gains in values.gain.");
  }
}
