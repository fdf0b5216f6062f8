import type { Logger } from "@skyloom/base";
import { median } from "@skyloom/numeric";
import { type Box, centralPart, type Exposure, MaskPlane, measurePixelNoise, samplePixels } from "@skyloom/survey";
import type { AssembledAmplifier } from "./assemble.ts";
import { masterMetadata } from "./master-frames.ts";
import { fitNoiseModel, type NoiseModel, type SkyNoise } from "./noise-model.ts";
import { RowKernels } from "./row-kernels.ts";

/** What has been done to the image, which its variance must allow for. */
export interface Corrections {
  readonly isZeroKnown: boolean;
  readonly bias?: Exposure;
  /** The dark current that was subtracted is `darkScale` times `dark`. */
  readonly dark?: Exposure;
  readonly darkScale: number;
  readonly flat?: Exposure;
}

/** A variance plane that misses the sky's variance by more than this factor holds only relative weights. */
const MAX_VARIANCE_MISMATCH = 2.5;
const BRIGHT_SIGMA = 10;

function measureSky(
  exposure: Exposure,
  place: Box,
  { flat, dark, darkScale, bias, isZeroKnown }: Corrections,
): SkyNoise {
  const box = centralPart(place);
  const typical = (master: Exposure): number => median(samplePixels(master, box).map((i) => master.image[i]));
  const response = flat ? typical(flat) : 1;
  const { level, variance } = measurePixelNoise(exposure, box);
  const flatVariance = level * level * (masterMetadata(flat).relativeVariance ?? 0);
  return {
    counts: level * response + (dark ? darkScale * typical(dark) : 0),
    variance: Math.max(variance - flatVariance, variance / 2) * response * response,
    isZeroKnown,
    biasVariance: masterMetadata(bias).readVariance,
    masterVariance: bias?.variance[0] ?? 0,
  };
}

function fillVariance(exposure: Exposure, place: Box, model: NoiseModel, { flat, dark, darkScale }: Corrections): void {
  const kernels = new RowKernels(place.width);
  const terms = { ...model, darkScale, relativeVariance: masterMetadata(flat).relativeVariance ?? 0 };
  for (let y = place.y0; y < place.y0 + place.height; y++) {
    const start = y * exposure.width + place.x0;
    const part = (plane: Float32Array): Float32Array => plane.subarray(start, start + place.width);
    const rows = { image: part(exposure.image), flat: flat && part(flat.image), dark: dark && part(dark.image) };
    kernels.fillVariance(part(exposure.variance), rows, terms);
  }
}

/** Fills the variance plane from each amplifier's gain and noise, and gives the gains. */
export function computeVariance(
  exposure: Exposure,
  amplifiers: readonly AssembledAmplifier[],
  corrections: Corrections,
  log: Logger,
): number[] {
  return amplifiers.map((amplifier) => {
    const model = fitNoiseModel(amplifier, measureSky(exposure, amplifier.place, corrections), log);
    fillVariance(exposure, amplifier.place, model, corrections);
    return model.gain;
  });
}

/** Whether the variance rises on bright pixels, as it does where it holds the sources' own noise. */
function holdsSourceNoise(
  { image, variance, mask }: Exposure,
  sky: number,
  skyVariance: number,
  gain: number,
): boolean {
  const threshold = sky + BRIGHT_SIGMA * Math.sqrt(skyVariance);
  let [expected, found] = [0, 0];
  for (let i = 0; i < image.length; i++) {
    if (!(image[i] > threshold) || mask[i] !== 0) continue;
    expected += (image[i] - sky) / gain;
    found += variance[i] - skyVariance;
  }
  return found >= expected / 4;
}

/** Checks a variance plane that came with the frame against the pixels, and adds the sources' noise if it lacks it. */
export function adoptVariance(
  exposure: Exposure,
  gain: number | undefined,
  flat: Exposure | undefined,
  log: Logger,
): void {
  const { image, variance, mask } = exposure;
  for (let i = 0; i < variance.length; i++) {
    if (flat && flat.image[i] > 0) variance[i] /= flat.image[i] ** 2;
    if (variance[i] === Number.POSITIVE_INFINITY) mask[i] |= MaskPlane.BAD;
  }
  const box = centralPart(exposure);
  const { level: sky, variance: measured } = measurePixelNoise(exposure, box);
  let stated = median(samplePixels(exposure, box).map((i) => variance[i]));
  if (measured > 0 && Math.abs(Math.log(measured / stated)) > Math.log(MAX_VARIANCE_MISMATCH)) {
    const scale = measured / stated;
    log.warn(`the frame's own variances do not fit its noise, so they are multiplied by ${scale.toPrecision(3)}.`);
    for (let i = 0; i < variance.length; i++) variance[i] *= scale;
    stated = measured;
  }
  if (gain === undefined || holdsSourceNoise(exposure, sky, stated, gain)) return;
  const brightest = sky + 2 * Math.sqrt(stated);
  for (let i = 0; i < variance.length; i++) if (image[i] > brightest) variance[i] += (image[i] - sky) / gain;
}
