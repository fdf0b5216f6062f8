import { suggest, UserError } from "@skyloom/base";

/** The bit value of each mask plane. The names are Rubin's, as are the positions of the first nine. */
export const MaskPlane = Object.freeze({
  /** A defect of the detector. */
  BAD: 1 << 0,
  SAT: 1 << 1,
  /** The value was interpolated from its neighbours. */
  INTRP: 1 << 2,
  CR: 1 << 3,
  /** Too near the edge for detection. */
  EDGE: 1 << 4,
  DETECTED: 1 << 5,
  DETECTED_NEGATIVE: 1 << 6,
  /** Bright enough that the response may not be linear. */
  SUSPECT: 1 << 7,
  NO_DATA: 1 << 8,
  /** In a coadd: an artefact was left out here. */
  CLIPPED: 1 << 9,
  /** In a coadd: a masked input was left out here. */
  REJECTED: 1 << 10,
  /** In a coadd: an input's edge is near. */
  SENSOR_EDGE: 1 << 11,
  /** In a coadd: the inputs here differ from those that the PSF model assumes. */
  INEXACT_PSF: 1 << 12,
  NOT_DEBLENDED: 1 << 13,
});

export type MaskPlaneName = keyof typeof MaskPlane;

export const MASK_PLANE_NAMES = /* @__PURE__ */ Object.keys(MaskPlane) as readonly MaskPlaneName[];

/** The bits of the named planes together. */
export function maskBits(names: readonly string[]): number {
  let bits = 0;
  for (const name of names) {
    if (!Object.hasOwn(MaskPlane, name)) {
      throw new UserError(`there is no mask plane "${name}".`, { hint: suggest(name, MASK_PLANE_NAMES) });
    }
    bits |= MaskPlane[name as MaskPlaneName];
  }
  return bits;
}
