import { type KernelInstance, KernelModule } from "@skyloom/numeric";
import { wasmBase64 } from "../generated/aperture-wasm.ts";
import { type FilledPlanes, type Point, rowStart, windowAround } from "./planes.ts";

interface ApertureSum {
  readonly flux: number;
  readonly fluxErr: number;
  /** The part of the circle's area that fell on holes. */
  readonly holeFraction: number;
}

interface ApertureKernels {
  sumCircle(
    image: number,
    variance: number,
    width: number,
    height: number,
    x: number,
    y: number,
    radius: number,
    strips: number,
    sums: number,
  ): void;
}

type Layout = Record<"image" | "variance", [typeof Float32Array, number]> &
  Record<"strips" | "sums", [typeof Float64Array, number]>;

let workspace: KernelInstance<ApertureKernels, Layout> | undefined;

function workspaceFor(side: number): KernelInstance<ApertureKernels, Layout> {
  if (workspace && workspace.arrays.strips.length > side) return workspace;
  const room = Math.max(128, side);
  workspace = new KernelModule<ApertureKernels>(wasmBase64).instantiate<Layout>({
    image: [Float32Array, room * room],
    variance: [Float32Array, room * room],
    strips: [Float64Array, room + 1],
    sums: [Float64Array, 2],
  });
  return workspace;
}

/**
 * Sums the pixels in concentric circles, each weighted by its exact overlap. What lies off the image counts as
 * zero.
 */
export function sumApertures(planes: FilledPlanes, centre: Point, radii: readonly number[]): ApertureSum[] {
  const { left, right, top, bottom } = windowAround(planes, centre.x, centre.y, Math.max(0, ...radii) + 0.5);
  const width = Math.max(0, right - left + 1);
  const height = Math.max(0, bottom - top + 1);
  const { kernels, arrays } = workspaceFor(Math.max(width, height));
  const { image, variance, strips, sums } = arrays;
  for (let row = 0; row < height; row++) {
    const start = rowStart(planes, top + row) + left;
    image.set(planes.image.subarray(start, start + width), row * width);
    variance.set(planes.variance.subarray(start, start + width), row * width);
  }
  const sumCircle = (radius: number): void =>
    kernels.sumCircle(
      image.byteOffset,
      variance.byteOffset,
      width,
      height,
      centre.x - left,
      centre.y - top,
      radius,
      strips.byteOffset,
      sums.byteOffset,
    );
  const results = radii.map((radius) => {
    sumCircle(radius);
    return { flux: sums[0], fluxErr: Math.sqrt(sums[1]), holeFraction: 0 };
  });
  if (!planes.hasHoles || !variance.subarray(0, width * height).includes(0)) return results;

  for (let i = 0; i < width * height; i++) image[i] = variance[i] === 0 ? 1 : 0;
  return results.map((result, i) => {
    sumCircle(radii[i]);
    return { ...result, holeFraction: sums[0] / (Math.PI * radii[i] ** 2) };
  });
}
