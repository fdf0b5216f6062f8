import { UserError } from "@skyloom/base";
import { ARRAY_OF_TYPE, bytesOf, type NumericArray } from "@skyloom/table";
import type { Header } from "../header/header.ts";
import { allocate, LIMITS } from "../limits.ts";
import { exactType, isFloat, isWide, removeOffset, type Scaling, scaleValues } from "../scaling.ts";
import { decodeValues, sizeOf } from "../source/byte-order.ts";
import { CHUNK_BYTES, type DataUnit } from "../source/byte-source.ts";
import { axesOf, type FitsImage, type PixelBox, type PixelSink, type PixelType, product, storedType } from "./image.ts";

export interface ReadImageOptions<T extends PixelType = PixelType> {
  /** Only these pixels are read, from each plane. */
  readonly box?: PixelBox;
  /** The type of the result. By default it is one that holds the values, and NaN if the image has a BLANK. */
  readonly as?: T;
}

/** Hands the stored values inside `box` to `sink`, which may overwrite them. */
export type PixelReader = (box: PixelBox, sink: PixelSink) => void;

export function plainPixels(header: Header, data: DataUnit): PixelReader {
  return (box, sink) => {
    const type = storedType(header);
    const size = sizeOf(type);
    const [width, height = 1, ...planes] = axesOf(header);
    const scratch = new Uint8Array(Math.min(CHUNK_BYTES, box.width * box.height * size));
    const rowsInRun = box.width === width ? box.height : 1;
    let index = 0;
    for (let plane = 0; plane < product(planes); plane++) {
      for (let y = box.y; y < box.y + box.height; y += rowsInRun) {
        const start = ((plane * height + y) * width + box.x) * size;
        const end = start + rowsInRun * box.width * size;
        for (let position = start; position < end; position += scratch.length) {
          const bytes = scratch.subarray(0, end - position);
          data.readInto(bytes, position);
          sink(decodeValues(bytes, type), index);
          index += bytes.length / size;
        }
      }
    }
  };
}

function checkBox(box: PixelBox, width: number, height: number): void {
  const isWhole = [box.x, box.y, box.width, box.height].every((value) => Number.isInteger(value) && value >= 0);
  if (isWhole && box.x + box.width <= width && box.y + box.height <= height) return;
  throw new UserError(
    `a box of ${box.width} x ${box.height} pixels at (${box.x}, ${box.y}) is not inside the ${width} x ${height} image.`,
  );
}

function scalingOf(header: Header, stored: PixelType): Scaling {
  const [scale, zero] = ["BSCALE", "BZERO"].map((key) => {
    const value = header.number(key);
    if ((header.get(key) ?? null) === null || Number.isFinite(value)) return value;
    throw new UserError(`${key} is "${header.get(key)}", which is not a number.`);
  });
  const blank = header.get("BLANK");
  const hasBlank = !isFloat(stored) && (typeof blank === "bigint" || Number.isInteger(blank));
  return { scale: scale ?? 1, zero: zero ?? 0, blank: hasBlank ? (blank as number | bigint) : undefined };
}

function naturalType(stored: PixelType, scaling: Scaling): PixelType {
  const exact = scaling.blank === undefined ? exactType(stored, scaling) : undefined;
  return (exact as PixelType | undefined) ?? (sizeOf(stored) <= 2 ? "float32" : "float64");
}

function sinkInto(pixels: NumericArray, type: PixelType, stored: PixelType, fileScaling: Scaling): PixelSink {
  const scaling = isFloat(type) ? fileScaling : { ...fileScaling, blank: undefined };
  const exact = scaling.blank === undefined ? exactType(stored, scaling) : undefined;
  if (exact === type) {
    const bytes = bytesOf(pixels);
    return (values, index) => bytes.set(bytesOf(removeOffset(values, stored, exact)), index * sizeOf(type));
  }
  if (isWide(pixels)) throw new UserError(`an image stored as ${stored} cannot be read as ${type}.`);
  return (values, index) => scaleValues(values, scaling, pixels.subarray(index));
}

/** The physical values of an image whose `header` describes it uncompressed. */
export function readImage(header: Header, readPixels: PixelReader, options: ReadImageOptions): FitsImage {
  const axes = axesOf(header);
  const [width, height = 1, ...planes] = axes;
  const box = options.box ?? { x: 0, y: 0, width, height };
  checkBox(box, width, height);
  const count = box.width * box.height * product(planes);
  if (count > LIMITS.pixels) {
    throw new UserError(`${count} pixels are too many to read at once; the limit is ${LIMITS.pixels}.`, {
      hint: "Read cut-outs of the image.",
    });
  }
  const stored = storedType(header);
  const scaling = scalingOf(header, stored);
  const type = options.as ?? naturalType(stored, scaling);
  const data = allocate<NumericArray>(ARRAY_OF_TYPE[type], count);
  if (count > 0) readPixels(box, sinkInto(data, type, stored, scaling));
  const shape = [box.width, box.height, ...planes].slice(0, axes.length).reverse();
  return { width: box.width, height: box.height, shape, data };
}
