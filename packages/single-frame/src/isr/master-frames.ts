import { UserError } from "@skyloom/base";
import { type CalibrationStep, type Exposure, MaskPlane } from "@skyloom/survey";

export type MasterFrames = Readonly<Partial<Record<CalibrationStep, Exposure>>>;

/** What a master frame's metadata say of how it was made. */
export interface MasterMetadata {
  readonly frames: number;
  readonly isOverscanSubtracted: boolean;
  /** Of a bias: the read noise of one frame, squared, in counts. */
  readonly readVariance?: number;
  /** Of a dark: set if there was no master bias, so that it holds the bias too and cannot be scaled. */
  readonly includesBias?: boolean;
  /** Of a flat: the typical variance of a pixel over its square. */
  readonly relativeVariance?: number;
}

export function masterMetadata(master: Exposure | undefined): Partial<MasterMetadata> {
  return master?.metadata ?? {};
}

export function checkMaster(
  step: CalibrationStep,
  master: Exposure,
  frame: Exposure,
  isOverscanSubtracted: boolean,
): void {
  const off = `isr.do${step[0].toUpperCase()}${step.slice(1)}=false`;
  if (master.width !== frame.width || master.height !== frame.height) {
    throw new UserError(
      `the master ${step} is ${master.width} x ${master.height} pixels, but this frame is ${frame.width} x ${frame.height}.`,
      { hint: `Ingest each binning or window as an instrument of its own, or do without it: ${off}.` },
    );
  }
  const holdsBias = step === "bias" || masterMetadata(master).includesBias;
  if (holdsBias && (masterMetadata(master).isOverscanSubtracted ?? isOverscanSubtracted) !== isOverscanSubtracted) {
    const [has, lacks] = isOverscanSubtracted
      ? ["this frame", `the master ${step}`]
      : [`the master ${step}`, "this frame"];
    throw new UserError(`the overscan was subtracted from ${has} but not from ${lacks}.`, {
      hint: `Run calibs again with the same isr.doOverscan, or do without it: ${off}.`,
    });
  }
}

export function subtractMaster({ image, mask }: Exposure, master: Exposure, scale: number): void {
  const [levels, defects] = [master.image, master.mask];
  for (let i = 0; i < image.length; i++) {
    image[i] -= scale * levels[i];
    mask[i] |= defects[i];
  }
}

export function divideByFlat({ image, mask }: Exposure, flat: Exposure): void {
  const [response, defects] = [flat.image, flat.mask];
  for (let i = 0; i < image.length; i++) {
    if (response[i] > 0) image[i] /= response[i];
    else mask[i] |= MaskPlane.BAD;
    mask[i] |= defects[i];
  }
}
