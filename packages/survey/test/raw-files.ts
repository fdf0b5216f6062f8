import { join } from "node:path";
import { encodeFits } from "@skyloom/fits";
import { instrumentOf, RawFile, readRawFrame } from "@skyloom/survey";
import { scratchFolder } from "#test/scratch";

/** An image HDU whose pixels are a function of position. */
export function hdu(header, width = 20, height = 10, valueAt = (x, y) => 100 * y + x, ArrayType = Uint16Array) {
  const data = ArrayType.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width)));
  return { header, image: { width, height, data } };
}

export const fitsBytes = (...hdus) => Buffer.concat([...encodeFits(hdus)]);

export function rawFile(...hdus) {
  return new RawFile(join(scratchFolder({ "frame.fits": fitsBytes(...hdus) }), "frame.fits"));
}

export function readFrame(hdus, instrument = {}, detector?: number) {
  return readRawFrame({ raw: rawFile(...hdus) }, instrumentOf(instrument), detector);
}

export const TAN = {
  CTYPE1: "RA---TAN",
  CTYPE2: "DEC--TAN",
  CRVAL1: 150,
  CRVAL2: 2,
  CRPIX1: 10,
  CRPIX2: 5,
  CD1_1: -1e-4,
  CD1_2: 0,
  CD2_1: 0,
  CD2_2: 1e-4,
};
