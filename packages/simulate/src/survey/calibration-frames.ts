import { readOut, type Signature } from "../camera/detector.ts";
import type { Readout } from "../camera/noise.ts";
import { encodeRawFile, type Observation } from "../camera/raw-file.ts";

const FRAMES_OF_EACH_KIND = 3;
const FLAT_COUNTS = 30_000;
const MINUTES_PER_DAY = 1440;

export interface Detector {
  readonly signature: Signature;
  readonly readout: Readout;
}

/** Three biases, three darks and three flats in each band, one every few minutes from `startMjdUtc`. */
export function planCalibrations(bands: readonly string[], startMjdUtc: number): Observation[] {
  const kinds = [
    { type: "bias", exposureSeconds: 0 },
    { type: "dark", exposureSeconds: 180 },
    ...bands.map((band) => ({ type: "flat", exposureSeconds: 5, band }) as const),
  ] as const;
  return kinds
    .flatMap((kind) => Array.from({ length: FRAMES_OF_EACH_KIND }, () => kind))
    .map((kind, index) => ({ ...kind, number: index + 1, startMjdUtc: startMjdUtc + (4 * index) / MINUTES_PER_DAY }));
}

/** The raw file of a bias, a dark or an evenly lit flat. */
export function rawCalibrationFile(
  seed: number | string,
  observation: Observation,
  detectors: readonly Detector[],
): Uint8Array {
  const readings = detectors.map(({ signature, readout }, index) => {
    const { width, height } = signature;
    const isLit = observation.type === "flat";
    const light = isLit ? { width, height, image: new Float32Array(width * height).fill(FLAT_COUNTS) } : undefined;
    const options = { light, readout, signature, darkSeconds: observation.exposureSeconds };
    return { raw: readOut(width, height, { ...options, seed: `${seed} ${observation.number} ${index}` }), readout };
  });
  return encodeRawFile(observation, readings);
}
