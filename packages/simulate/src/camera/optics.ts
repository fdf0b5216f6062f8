import { type PixelPoint, type Pointing, type SipTerm, Wcs } from "@skyloom/sky";
import type { Moffat } from "../scene/moffat.ts";

export interface Seeing {
  /** On the optical axis; 3.2 by default. */
  readonly fwhmPixels?: number;
  /** 3.5 by default. */
  readonly beta?: number;
  /** The fraction by which the PSF has grown, and flattened, at the rim of the field; 0.1 by default. */
  readonly variation?: number;
}

/** The optical axis in a detector's pixels, and the distance from it to the rim of the field. */
export interface FieldOfView {
  readonly axis: PixelPoint;
  readonly radiusPixels: number;
}

/** A TAN projection with a cubic radial distortion that moves the rim of the field by `distortionPixels`. */
export function distortedWcs(pointing: Pointing, radiusPixels: number, distortionPixels: number): Wcs {
  const plain = Wcs.fromPointing(pointing);
  if (distortionPixels === 0) return plain;
  const cubic = distortionPixels / radiusPixels ** 3;
  const a: SipTerm[] = [
    [3, 0, cubic],
    [1, 2, cubic],
  ];
  return new Wcs({ ...plain.definition, sip: { a, b: a.map(([u, v, value]) => [v, u, value]) } });
}

/** A PSF that grows and flattens away from the axis, and more to one side, as with a tilted focal plane. */
export function varyingPsf(seeing: Seeing, { axis, radiusPixels }: FieldOfView): (x: number, y: number) => Moffat {
  const { fwhmPixels = 3.2, beta = 3.5, variation = 0.1 } = seeing;
  return (x, y) => {
    const u = (x - axis.x) / radiusPixels;
    const v = (y - axis.y) / radiusPixels;
    const squared = u * u + v * v;
    return {
      fwhmPixels: fwhmPixels * (1 + variation * (0.6 * squared + 0.4 * u)),
      beta,
      axisRatio: 1 / (1 + variation * squared),
      angleRad: Math.atan2(v, u),
    };
  };
}
