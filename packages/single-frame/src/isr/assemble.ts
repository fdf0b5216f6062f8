import { type Box, Exposure, MaskPlane, type RawAmplifier, type RawFrame } from "@skyloom/survey";
import { fitOverscan, type OverscanFit } from "./overscan.ts";
import { RowKernels } from "./row-kernels.ts";
import { saturationLevel } from "./saturation.ts";

export interface AssemblyOptions {
  /** With none, the overscan is not used. */
  readonly overscanFit?: OverscanFit;
  /** Whether to mark saturated pixels, and if so whether stars are there to show the level. */
  readonly saturation: "none" | "stated" | "statedOrSeen";
}

export interface AssembledAmplifier extends RawAmplifier {
  /** The read noise, squared, in the overscan. */
  readonly overscanVariance?: number;
}

export interface AssembledDetector {
  readonly exposure: Exposure;
  readonly amplifiers: readonly AssembledAmplifier[];
  readonly isOverscanSubtracted: boolean;
  /** Whether the variance came with the frame. Otherwise it is still zero. */
  readonly hasVariance: boolean;
}

type Plane = Float32Array | Uint16Array;

/** Copies an amplifier's data from a plane of its HDU to a plane of the detector. */
function placePlane<P extends Plane>(from: P, { pixels, data, place }: RawAmplifier, to: P, width: number): void {
  for (let row = 0; row < data.height; row++) {
    const source = (data.y0 + row) * pixels.width + data.x0;
    const target = (place.y0 + (place.flipY ? data.height - 1 - row : row)) * width + place.x0;
    to.set(from.subarray(source, source + data.width), target);
    if (place.flipX) to.subarray(target, target + data.width).reverse();
  }
}

/** The slow way to level a row, for one that has saturated or missing pixels. */
function levelAndMark(row: Float32Array, mask: Uint16Array, level: number, saturation: number): void {
  for (let x = 0; x < row.length; x++) {
    const isMissing = !Number.isFinite(row[x]);
    if (isMissing || row[x] >= saturation) mask[x] |= isMissing ? MaskPlane.NO_DATA : MaskPlane.SAT;
    row[x] = isMissing ? 0 : row[x] - level;
  }
}

function isWhole(data: Box, { width, height }: { width: number; height: number }): boolean {
  return data.width === width && data.height === height;
}

/** Trims and joins the amplifiers, takes off their bias levels, and marks saturated and missing pixels. */
export function assembleDetector(raw: RawFrame, options: AssemblyOptions): AssembledDetector {
  const { width, height } = raw;
  const [first] = raw.amplifiers;
  const isInPlace = raw.amplifiers.length === 1 && isWhole(first.data, first.pixels);
  const exposure = new Exposure({ ...raw.info, ...(isInPlace && first.pixels), width, height });
  const { overscanFit } = options;
  const kernels = new RowKernels(width);

  const amplifiers = raw.amplifiers.map((amplifier): AssembledAmplifier => {
    const { pixels, data, overscan, place } = amplifier;
    const model = overscanFit && overscan && fitOverscan(pixels, data, overscan, overscanFit);
    const saturation = saturationLevel(amplifier, options.saturation);
    if (!isInPlace) {
      placePlane(pixels.image, amplifier, exposure.image, width);
      if (pixels.variance) placePlane(pixels.variance, amplifier, exposure.variance, width);
      if (pixels.mask) placePlane(pixels.mask, amplifier, exposure.mask, width);
    }
    for (let row = 0; row < data.height; row++) {
      const start = (place.y0 + (place.flipY ? data.height - 1 - row : row)) * width + place.x0;
      const values = exposure.image.subarray(start, start + data.width);
      const level = model?.levels[row] ?? raw.pedestal ?? 0;
      if (!kernels.subtractLevel(values, level, saturation))
        levelAndMark(values, exposure.mask.subarray(start), level, saturation);
    }
    return { ...amplifier, overscanVariance: model?.variance || undefined };
  });
  return {
    exposure,
    amplifiers,
    isOverscanSubtracted: overscanFit !== undefined && raw.amplifiers.every(({ overscan }) => overscan),
    hasVariance: raw.amplifiers.every(({ pixels }) => pixels.variance),
  };
}
