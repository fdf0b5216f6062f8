import { mean } from "@skyloom/numeric";
import type { AssembledDetector } from "./assemble.ts";
import { rowOf } from "./row-kernels.ts";

/**
 * Scales each amplifier to the mean of their gains, as a flat would have done. Otherwise a star's counts would depend
 * on which amplifier read it.
 */
export function matchGains({ exposure, amplifiers }: AssembledDetector, gains: readonly number[]): void {
  const { image, variance, width } = exposure;
  amplifiers.forEach(({ place }, index) => {
    const scale = gains[index] / mean(gains);
    for (let y = place.y0; y < place.y0 + place.height; y++) {
      const [values, variances] = [rowOf(image, width, y), rowOf(variance, width, y)];
      for (let x = place.x0; x < place.x0 + place.width; x++) {
        values[x] *= scale;
        variances[x] *= scale * scale;
      }
    }
  });
}
