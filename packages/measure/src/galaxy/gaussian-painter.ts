import { type KernelInstance, KernelModule } from "@skyloom/numeric";
import { wasmBase64 } from "../generated/gaussians-wasm.ts";
import type { Ellipse } from "../pixels/ellipse.ts";
import type { Point } from "../pixels/planes.ts";
import { type Stamp, stampAround } from "../pixels/stamp.ts";

export interface Gaussian {
  readonly flux: number;
  readonly moments: Ellipse;
}

interface GaussianKernels {
  addGaussian(
    pixels: number,
    size: number,
    x: number,
    y: number,
    flux: number,
    xx: number,
    yy: number,
    xy: number,
  ): void;
}

let canvas: KernelInstance<GaussianKernels, { pixels: [typeof Float32Array, number] }> | undefined;

/** The sum of concentric Gaussians, sampled at the centres of the pixels within `radius` of the one that holds them. */
export function paintGaussians(gaussians: readonly Gaussian[], centre: Point, radius: number): Stamp {
  const size = 2 * radius + 1;
  if (!canvas || canvas.arrays.pixels.length < size * size) {
    canvas = new KernelModule<GaussianKernels>(wasmBase64).instantiate({ pixels: [Float32Array, 4 * size * size] });
  }
  const { kernels, arrays } = canvas;
  const stamp = stampAround(centre, radius);
  const { x0, y0 } = stamp;
  arrays.pixels.fill(0, 0, size * size);
  for (const {
    flux,
    moments: { xx, yy, xy },
  } of gaussians) {
    kernels.addGaussian(arrays.pixels.byteOffset, size, centre.x - x0, centre.y - y0, flux, xx, yy, xy);
  }
  stamp.pixels.set(arrays.pixels.subarray(0, size * size));
  return stamp;
}
