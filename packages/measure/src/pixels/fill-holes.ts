import { type KernelInstance, KernelModule } from "@skyloom/numeric";
import { MaskPlane } from "@skyloom/survey";
import { wasmBase64 } from "../generated/masks-wasm.ts";
import { asPlanes, type FilledPlanes, type Planes } from "./planes.ts";

interface HoleKernels {
  hasHole(image: number, variance: number, mask: number, count: number, holeBits: number): number;
}

const BLOCK = 2048;

let scanner:
  | KernelInstance<
      HoleKernels,
      Record<"image" | "variance", [typeof Float32Array, number]> & { mask: [typeof Uint16Array, number] }
    >
  | undefined;

/** The planes with zero in each hole. They are copies if there are holes, and otherwise the same arrays. */
export function fillHoles(planes: Planes): FilledPlanes {
  const { x0, y0, width, height, image, variance, mask } = planes;
  let filled = asPlanes(planes, false);
  for (let start = 0; start < width * height; start += BLOCK) {
    const end = Math.min(start + BLOCK, width * height);
    if (end - start === BLOCK && !blockHasHole(planes, start)) continue;
    for (let hole = nextHole(planes, start, end); hole < end; hole = nextHole(planes, hole + 1, end)) {
      if (!filled.hasHoles) {
        filled = asPlanes({
          x0,
          y0,
          width,
          height,
          image: image.slice(),
          variance: variance.slice(),
          mask: mask.slice(),
        });
      }
      filled.image[hole] = 0;
      filled.variance[hole] = 0;
      filled.mask[hole] |= MaskPlane.NO_DATA;
    }
  }
  return filled;
}

function blockHasHole(planes: Planes, start: number): boolean {
  scanner ??= new KernelModule<HoleKernels>(wasmBase64).instantiate({
    image: [Float32Array, BLOCK],
    variance: [Float32Array, BLOCK],
    mask: [Uint16Array, BLOCK],
  });
  const { image, variance, mask } = scanner.arrays;
  image.set(planes.image.subarray(start, start + BLOCK));
  variance.set(planes.variance.subarray(start, start + BLOCK));
  mask.set(planes.mask.subarray(start, start + BLOCK));
  return (
    scanner.kernels.hasHole(image.byteOffset, variance.byteOffset, mask.byteOffset, BLOCK, MaskPlane.NO_DATA) !== 0
  );
}

function nextHole({ image, variance, mask }: Planes, from: number, end: number): number {
  const noData = MaskPlane.NO_DATA;
  let i = from;
  while (i < end && variance[i] > 0 && Math.abs(image[i]) + variance[i] < Infinity && !(mask[i] & noData)) i++;
  return i;
}
