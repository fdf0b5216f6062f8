import { UserError } from "@skyloom/base";
import type { FitsFile, Hdu } from "@skyloom/fits";
import { MASK_PLANE_NAMES, MaskPlane } from "../exposure/mask-planes.ts";
import type { Instrument } from "../instrument/instrument.ts";
import { findScienceHdus, imageHdus, isSameSize, type PlaneRole, sizeOf } from "./hdu-roles.ts";

/** Planes of a Rubin-style mask that say something about the pixels, and not about an earlier processing. */
const INHERITED_PLANES = ["BAD", "SAT", "INTRP", "CR", "SUSPECT", "NO_DATA"] as const;

/** The image in a separate file that goes with an HDU of a frame: the one of that name, or else in that place. */
export function matchingHdu(companion: FitsFile, frame: FitsFile, hdu: Hdu): Hdu {
  const images = imageHdus(companion);
  const named = images.filter(({ name }) => name !== undefined && name === hdu.name);
  const match = named.length === 1 ? named[0] : images[findScienceHdus(frame).findIndex((each) => each.hdu === hdu)];
  if (match && isSameSize(match, hdu)) return match;
  const { width, height } = sizeOf(hdu);
  throw new UserError(`the mask or weight file has no image of ${width} x ${height} pixels for HDU ${hdu.index}.`);
}

/** Infinite where a pixel has no weight. */
export function readVariance(hdu: Hdu, role: Exclude<PlaneRole, "mask">): Float32Array {
  const { data } = hdu.readImage({ as: "float32" });
  for (let i = 0; i < data.length; i++) {
    const value = data[i];
    if (!(value > 0)) data[i] = Number.POSITIVE_INFINITY;
    else if (role === "weight") data[i] = 1 / value;
    else if (role === "error") data[i] = value * value;
  }
  return data;
}

/** Pairs of the file's bits and ours: from the instrument, or from MP_ cards. Otherwise every bit means BAD. */
function bitMeanings({ header }: Hdu, { maskBits }: Instrument): [theirs: number, ours: number][] {
  const given = MASK_PLANE_NAMES.filter((name) => maskBits[name] !== undefined);
  if (given.length > 0) return given.map((name) => [maskBits[name] ?? 0, MaskPlane[name]]);
  const stated = INHERITED_PLANES.filter((name) => header.number(`MP_${name}`) !== undefined);
  if (stated.length > 0) return stated.map((name) => [2 ** (header.number(`MP_${name}`) ?? 0), MaskPlane[name]]);
  return [[~0, MaskPlane.BAD]];
}

export function readMask(hdu: Hdu, instrument: Instrument): Uint16Array {
  const { data } = hdu.readImage({ as: "float64" });
  const meanings = bitMeanings(hdu, instrument);
  const mask = new Uint16Array(data.length);
  let flagged = 0;
  for (let i = 0; i < data.length; i++) {
    if (data[i] === 0) continue;
    for (const [theirs, ours] of meanings) if (data[i] & theirs) mask[i] |= ours;
    if (mask[i] & MaskPlane.BAD) flagged++;
  }
  // Some cameras mark the good pixels instead, with 1.
  const marksGood =
    meanings[0][0] === ~0 && flagged > data.length / 2 && data.every((value) => value === 0 || value === 1);
  return marksGood && flagged < data.length ? mask.map((bits) => bits ^ MaskPlane.BAD) : mask;
}
