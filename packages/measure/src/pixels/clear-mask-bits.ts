import { KernelModule } from "@skyloom/numeric";
import { wasmBase64 } from "../generated/masks-wasm.ts";

interface MaskKernels {
  clearBits(mask: number, count: number, bits: number): number;
}

const BLOCK = 8192;

/** Clears some bits in every pixel of a mask. */
export function clearMaskBits(mask: Uint16Array, bits: number): void {
  const { kernels, arrays } = new KernelModule<MaskKernels>(wasmBase64).instantiate({ block: [Uint16Array, BLOCK] });
  for (let start = 0; start < mask.length; start += BLOCK) {
    const part = mask.subarray(start, start + BLOCK);
    arrays.block.set(part);
    if (kernels.clearBits(arrays.block.byteOffset, BLOCK, bits)) part.set(arrays.block.subarray(0, part.length));
  }
}
