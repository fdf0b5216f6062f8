import { mean, median } from "@skyloom/numeric";
import type { Instrument } from "../instrument/instrument.ts";
import { centralPart, measurePixelNoise, robustVariance, samplePixels } from "../raw/pixel-noise.ts";
import { RawFile } from "../raw/raw-file.ts";
import { type RawAmplifier, type RawFrame, readRawFrame } from "../raw/raw-frame.ts";
import type { DescribedFrame } from "./describe-frame.ts";

interface MeasuredGain {
  /** Electrons for each count, by amplifier. */
  readonly gains: readonly number[];
  /** In electrons. Absent with neither two biases nor an overscan. */
  readonly readNoises?: readonly number[];
  readonly flats: readonly string[];
}

const MAX_PAIRS_TRIED = 3;
/** Above this fraction of the range the noise is squeezed, and the gain would come out high. */
const MAX_FILL = 0.75;
const MIN_SIGNAL_TO_READ_VARIANCE = 5;

/** The variance of `a` less `scale` times `b`, in which the pattern that they share cancels. */
function differenceVariance(a: RawAmplifier, b: RawAmplifier, scale: number): number {
  const differences = samplePixels(a.pixels, centralPart(a.data)).map(
    (i) => a.pixels.image[i] - scale * b.pixels.image[i],
  );
  const center = median(differences);
  const rough = robustVariance(differences.map((difference) => difference - center));
  const offset = mean(differences.filter((difference) => (difference - center) ** 2 <= 16 * rough));
  return robustVariance(differences.map((difference) => difference - offset));
}

function levelOf({ pixels, data }: RawAmplifier): number {
  return measurePixelNoise(pixels, centralPart(data)).level;
}

function measureAmplifier(
  flats: readonly RawFrame[],
  biases: readonly RawFrame[],
  index: number,
): { gain: number; readVariance?: number } {
  const [a, b] = flats.map(({ amplifiers }) => amplifiers[index]);
  const [biasA, biasB] = biases.map(({ amplifiers }) => amplifiers[index]);
  const overscans = [a, b].map(({ pixels, overscan }) => overscan && measurePixelNoise(pixels, overscan));
  const zeros = overscans.map((overscan) => overscan?.level ?? (biasA ? levelOf(biasA) : Number.NaN));
  const [signalA, signalB] = [levelOf(a) - zeros[0], levelOf(b) - zeros[1]];
  const readVariance = biasB ? differenceVariance(biasA, biasB, 1) / 2 : overscans[0]?.variance;
  const scale = signalA / signalB;
  const photonVariance = differenceVariance(a, b, scale) - (1 + scale ** 2) * (readVariance ?? 0);
  const isUsable =
    Math.max(levelOf(a), levelOf(b)) < MAX_FILL * (a.saturation ?? a.ceiling ?? Number.POSITIVE_INFINITY) &&
    photonVariance > MIN_SIGNAL_TO_READ_VARIANCE * (readVariance ?? 0);
  return { gain: isUsable ? (signalA + scale ** 2 * signalB) / photonVariance : Number.NaN, readVariance };
}

/** A detector's gain and read noise by photon transfer, from two like flats and two biases or the overscan. */
export function measureGain(
  frames: readonly DescribedFrame[],
  instrument: Instrument,
  detectorId: number,
): MeasuredGain | undefined {
  const sizeOf = ({ detectors }: DescribedFrame): string | undefined => {
    const detector = detectors.find(({ id }) => id === detectorId);
    return detector && `${detector.width}x${detector.height}x${detector.amplifiers.length}`;
  };
  const read = ({ path }: DescribedFrame): RawFrame => readRawFrame({ raw: new RawFile(path) }, instrument, detectorId);
  const flats = frames.filter((frame) => frame.type === "flat" && sizeOf(frame));
  const pairs = flats
    .slice(1)
    .map((flat, i) => [flats[i], flat])
    .filter(([a, b]) => a.physicalFilter === b.physicalFilter && sizeOf(a) === sizeOf(b));
  for (const pair of pairs.slice(0, MAX_PAIRS_TRIED)) {
    const biases = frames.filter((frame) => frame.type === "bias" && sizeOf(frame) === sizeOf(pair[0])).slice(0, 2);
    const [flatPixels, biasPixels] = [pair.map(read), biases.map(read)];
    const measured = flatPixels[0].amplifiers.map((_, index) => measureAmplifier(flatPixels, biasPixels, index));
    if (!measured.every(({ gain }) => gain > 0 && Number.isFinite(gain))) continue;
    const readNoises = measured.map(({ gain, readVariance = Number.NaN }) => gain * Math.sqrt(readVariance));
    return {
      gains: measured.map(({ gain }) => gain),
      readNoises: readNoises.every((noise) => noise > 0) ? readNoises : undefined,
      flats: pair.map(({ path }) => path),
    };
  }
  return undefined;
}
