import { UserError } from "@skyloom/base";
import { Circle } from "./circle.ts";
import { ConvexPolygon } from "./convex-polygon.ts";
import { length, RAD_PER_DEG, toSkyPoint, type Vector3 } from "./vector.ts";

export type Region = ConvexPolygon | Circle;

const POLYGON_CODE = 0x70;
const CIRCLE_CODE = 0x63;
const MAX_VERTICES = 10_000;

function refuse(reason: string): never {
  throw new UserError(`this is not an encoded sky region: ${reason}.`, {
    hint: "A region is an lsst.sphgeom ConvexPolygon or Circle, as its encode() gives it.",
  });
}

function readUnitVector(bytes: Buffer, index: number): Vector3 {
  const at = 1 + 24 * index;
  const vector: Vector3 = [bytes.readDoubleLE(at), bytes.readDoubleLE(at + 8), bytes.readDoubleLE(at + 16)];
  return Math.abs(length(vector) - 1) < 1e-6 ? vector : refuse(`point ${index + 1} is not a unit vector`);
}

function readPolygon(bytes: Buffer): ConvexPolygon {
  const count = (bytes.length - 1) / 24;
  if (!Number.isInteger(count) || count < 3) refuse(`${bytes.length} bytes do not hold three or more whole vertices`);
  if (count > MAX_VERTICES) refuse(`it has ${count} vertices, and the limit is ${MAX_VERTICES}`);
  const polygon = new ConvexPolygon(Array.from({ length: count }, (_, i) => readUnitVector(bytes, i)));
  return polygon.contains(polygon.center) ? polygon : refuse("its vertices repeat, or are not counter-clockwise");
}

/** Reads Rubin's `sphgeom` encoding, a type byte and then little-endian doubles, as bytes or as hexadecimal text. */
export function decodeRegion(encoded: Uint8Array | string): Region {
  const isText = typeof encoded === "string";
  const bytes = isText ? Buffer.from(encoded, "hex") : Buffer.from(encoded.buffer, encoded.byteOffset, encoded.length);
  if (isText && 2 * bytes.length !== encoded.length) refuse("it is not hexadecimal");
  if (bytes[0] === POLYGON_CODE) return readPolygon(bytes);
  if (bytes[0] !== CIRCLE_CODE)
    refuse(bytes.length > 0 ? `its type code is 0x${bytes[0].toString(16)}` : "it is empty");
  if (bytes.length !== 41) refuse(`a circle takes 41 bytes, not ${bytes.length}`);
  return new Circle(toSkyPoint(readUnitVector(bytes, 0)), bytes.readDoubleLE(33) / RAD_PER_DEG);
}
