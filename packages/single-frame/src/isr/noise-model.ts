import type { Logger } from "@skyloom/base";
import { clamp } from "@skyloom/numeric";
import type { AssembledAmplifier } from "./assemble.ts";

/** variance = max(counts / gain + floor, minimum), for counts before flat-fielding. */
export interface NoiseModel {
  /** Infinite if it is unknown, which leaves out the noise of sources. */
  readonly gain: number;
  readonly floor: number;
  readonly minimum: number;
}

/** What one amplifier's blank sky shows, before flat-fielding. */
export interface SkyNoise {
  readonly counts: number;
  readonly variance: number;
  /** Whether the bias level is gone, so that the counts are all from light. */
  readonly isZeroKnown: boolean;
  /** The read noise, squared, that the master bias measured. */
  readonly biasVariance?: number;
  /** The master bias's own noise, squared, which subtracting it added. */
  readonly masterVariance: number;
}

const PLAUSIBLE_GAIN = { min: 0.02, max: 40 };
/** The sky tells the gain only if its photons make this much of the variance. */
const MIN_PHOTON_SHARE = 0.3;
/** A sky level that stands for fewer is only what was left when the sky was subtracted. */
const MIN_SKY_ELECTRONS = 9;
/** No detector is this quiet: a gain that makes it so is from before the frame was rescaled. */
const MIN_NOISE_ELECTRONS = 0.5;
/** A header's gain stands while it is between these multiples of the sky's. Fringes and dust lower the sky's. */
const HEADER_GAIN_RANGE = { min: 0.75, max: 3 };
/** The stated noise stands while it predicts the sky's variance this well. */
const NOISE_TOLERANCE = 0.1;
/** The variance of rounding to whole counts. */
const QUANTIZATION_VARIANCE = 1 / 12;

/** The amplifier's gain, unless it is a header's and cannot be for pixels with this little noise. */
function credibleGain({ gain, isGainTrusted }: AssembledAmplifier, skyVariance: number): number | undefined {
  const noiseElectrons = (gain ?? 0) * Math.sqrt(skyVariance);
  return !isGainTrusted && noiseElectrons > 0 && noiseElectrons < MIN_NOISE_ELECTRONS ? undefined : gain;
}

function gainFromSky(sky: SkyNoise, readVariance: number): number | undefined {
  const photonVariance = sky.variance - readVariance - sky.masterVariance;
  const gain = sky.counts / photonVariance;
  // Noise too fine for whole counts shows that the frame has been rescaled, and then any gain is possible.
  const isRescaled = sky.variance < QUANTIZATION_VARIANCE;
  const isPlausible = gain > PLAUSIBLE_GAIN.min && (isRescaled || gain < PLAUSIBLE_GAIN.max);
  return isPlausible && sky.counts * gain > MIN_SKY_ELECTRONS && photonVariance > MIN_PHOTON_SHARE * sky.variance
    ? gain
    : undefined;
}

function chooseGain(
  amplifier: AssembledAmplifier,
  sky: SkyNoise,
  readVariance: number | undefined,
  log: Logger,
): number {
  const { gain: stated, isGainTrusted } = amplifier;
  if (stated !== undefined && isGainTrusted) return stated;
  const measured = gainFromSky(sky, readVariance ?? 0);
  const mend = "Give values.gain in the instrument file if you know it.";
  if (stated === undefined && measured === undefined) {
    log.warn(`the gain is unknown and the sky does not show it, so bright sources' errors are too small. ${mend}`);
    return Number.POSITIVE_INFINITY;
  }
  if (measured === undefined) return stated as number;
  if (stated === undefined) {
    const caveat = sky.isZeroKnown ? "" : ", taking the bias level as zero";
    log.info(`the gain is ${measured.toPrecision(3)} electrons per count by the sky's noise${caveat}. ${mend}`);
    return measured;
  }
  const isTooHigh = readVariance !== undefined && stated > HEADER_GAIN_RANGE.max * measured;
  if (!sky.isZeroKnown || !(isTooHigh || stated < HEADER_GAIN_RANGE.min * measured)) return stated;
  log.warn(`the header's gain of ${stated} does not fit the sky's noise; using ${measured.toPrecision(3)}. ${mend}`);
  return measured;
}

/** The stated gain and read noise where the sky bears them out, and otherwise what the sky shows. */
export function fitNoiseModel(amplifier: AssembledAmplifier, sky: SkyNoise, log: Logger): NoiseModel {
  const { readNoiseElectrons, overscanVariance } = amplifier;
  const stated = credibleGain(amplifier, sky.variance);
  const inCounts = (gain: number | undefined): number | undefined =>
    readNoiseElectrons && gain && Number.isFinite(gain) ? (readNoiseElectrons / gain) ** 2 : undefined;
  const measuredReadVariance = overscanVariance ?? sky.biasVariance;
  const gain = chooseGain({ ...amplifier, gain: stated }, sky, measuredReadVariance ?? inCounts(stated), log);
  const floor = (measuredReadVariance ?? inCounts(gain) ?? QUANTIZATION_VARIANCE) + sky.masterVariance;
  const predicted = Math.max(sky.counts, 0) / gain + floor;
  if (!(sky.variance > 0) || Math.abs(predicted / sky.variance - 1) < NOISE_TOLERANCE) {
    return { gain, floor, minimum: floor };
  }
  const fitted = sky.variance - sky.counts / gain;
  log.info(`the sky's noise is ${Math.sqrt(sky.variance).toPrecision(3)} counts; the variance plane is matched to it.`);
  return { gain, floor: fitted, minimum: clamp(fitted, sky.variance / 4, sky.variance) };
}
