import { UserError } from "@skyloom/base";
import { type CalibrationStep, type Exposure, MaskPlane } from "@skyloom/survey";
import { findMasked, RowKernels, rowOf } from "./row-kernels.ts";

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

function copyDefects(master: Exposure, { mask }: Exposure): void {
  for (const i of findMasked(master, MaskPlane.BAD)) mask[i] |= MaskPlane.BAD;
}

export function subtractMaster(exposure: Exposure, master: Exposure, scale: number): void {
  const { image, width, height } = exposure;
  const kernels = new RowKernels(width);
  for (let y = 0; y < height; y++) kernels.subtractScaled(rowOf(image, width, y), rowOf(master.image, width, y), scale);
  copyDefects(master, exposure);
}

export function divideByFlat(exposure: Exposure, flat: Exposure): void {
  const { image, width, height } = exposure;
  const kernels = new RowKernels(width);
  for (let y = 0; y < height; y++) kernels.divideByResponse(rowOf(image, width, y), rowOf(flat.image, width, y));
  copyDefects(flat, exposure);
}
