import { formatBytes, UserError } from "@skyloom/base";
import { ARRAY_OF_TYPE, type NumberArray, type NumericArray } from "@skyloom/table";
import { type Card, Header } from "../header/header.ts";
import { isStructural } from "../header/reserved-keys.ts";
import { axesOf, type PixelBox, type PixelSink, type PixelType, product, storedType } from "../image/image.ts";
import type { PixelReader } from "../image/read-image.ts";
import { LIMITS, maxExpandedBytes } from "../limits.ts";
import { isFloat } from "../scaling.ts";
import { decodeValues, sizeOf } from "../source/byte-order.ts";
import type { DataUnit } from "../source/byte-source.ts";
import { BinaryTable } from "../table/binary-table.ts";
import { damagedTile } from "./bit-reader.ts";
import { gzipDecoder, tileDecoder } from "./decode-tile.ts";
import { dequantize } from "./dequantize.ts";

/** Where a tile lies, along each axis. */
interface Tile {
  readonly origin: readonly number[];
  readonly size: readonly number[];
}

function tileGrid(header: Header): { axes: number[]; tileSize: number[]; tileCounts: number[] } {
  const axes = axesOf(header, "ZNAXIS");
  const tileSize = axes.map((length, axis) => header.count(`ZTILE${axis + 1}`, axis === 0 ? length : 1));
  return { axes, tileSize, tileCounts: axes.map((length, axis) => Math.ceil(length / tileSize[axis])) };
}

function checkClaims(header: Header, data: DataUnit): void {
  const { axes, tileSize, tileCounts } = tileGrid(header);
  if (product(axes) === 0) return;
  const claim = `the header claims a compressed image of ${axes.join(" x ")} pixels`;
  if (product(tileCounts) !== header.count("NAXIS2")) {
    throw new UserError(`${claim} in ${product(tileCounts)} tiles, but the file has ${header.count("NAXIS2")}.`);
  }
  const tilePixels = product(tileSize.map((size, axis) => Math.min(size, axes[axis])));
  const bytes = product(axes) * sizeOf(storedType(header, "ZBITPIX"));
  if (tilePixels > LIMITS.pixels || bytes > maxExpandedBytes(data.byteLength)) {
    throw new UserError(`${claim}, which is too large to come from ${formatBytes(data.byteLength)}.`);
  }
}

/** The header of the image that a tile-compressed table holds. */
export function imageHeaderOf(header: Header, data: DataUnit): Header {
  checkClaims(header, data);
  const axes = axesOf(header, "ZNAXIS");
  const isKept = ({ key, value }: Card): boolean =>
    /^(BSCALE|BZERO|BLANK)$/.test(key) || !(isStructural(key) || (key === "EXTNAME" && value === "COMPRESSED_IMAGE"));
  const image = new Header([
    { key: "XTENSION", value: "IMAGE" },
    { key: "BITPIX", value: header.get("ZBITPIX") ?? null },
    { key: "NAXIS", value: axes.length },
    ...axes.map((value, axis) => ({ key: `NAXIS${axis + 1}`, value })),
    ...header.cards.filter(isKept),
  ]);
  const blank = header.get("ZBLANK");
  if (blank !== undefined && !image.has("BLANK") && !isFloat(storedType(image))) image.set("BLANK", blank);
  return image;
}

function asType(values: NumericArray, type: PixelType): NumericArray {
  const ArrayOfType = ARRAY_OF_TYPE[type];
  if (values instanceof ArrayOfType) return values;
  if (type === "int64" || values instanceof BigInt64Array) throw damagedTile("its values are of the wrong type");
  return new (ArrayOfType as Float64ArrayConstructor)(values as NumberArray);
}

/** Gives the stored values of the tile in a row of the table. */
function tileReader(header: Header, data: DataUnit): (row: number, count: number) => NumericArray {
  const table = new BinaryTable(header, data);
  const type = storedType(header, "ZBITPIX");
  const [scales, zeros, blanks] = ["ZSCALE", "ZZERO", "ZBLANK"].map((name) => {
    const column = table.numbers(name);
    return (row: number): number | undefined => (column ? column[row] : header.number(name));
  });
  const [packed, gzipped, plain] = ["COMPRESSED_DATA", "GZIP_COMPRESSED_DATA", "UNCOMPRESSED_DATA"].map((name) =>
    table.heapReader(name),
  );
  const method = header.string("ZQUANTIZ")?.toUpperCase() ?? "NO_DITHER";
  const isQuantized = isFloat(type) && method !== "NONE" && scales(0) !== undefined;
  const decode = tileDecoder(header, isQuantized ? "int32" : type);
  const firstSeed = header.count("ZDITHER0", 1) + 9999;

  const readTile = (row: number, count: number): NumericArray => {
    const bytes = packed?.bytesAt(row);
    if (!bytes?.length) {
      // A tile that could not be quantised is kept whole in another column.
      const whole = gzipped?.bytesAt(row);
      if (whole?.length) return gzipDecoder(type)(whole, count);
      const values = plain && decodeValues(plain.bytesAt(row), plain.type);
      if (values?.length !== count) throw damagedTile("it is empty");
      return values;
    }
    if (!isQuantized) return decode(bytes, count);
    const terms = { scale: scales(row) ?? 1, zero: zeros(row) ?? 0, blank: blanks(row) ?? Number.NaN };
    return dequantize(asType(decode(bytes, count), "int32") as Int32Array, { ...terms, method, seed: firstSeed + row });
  };
  return (row, count) => asType(readTile(row, count), type);
}

/** A flat index as a position on each axis, fastest first. */
function unflatten(index: number, lengths: readonly number[]): number[] {
  let rest = index;
  return lengths.map((length) => {
    const position = rest % length;
    rest = Math.floor(rest / length);
    return position;
  });
}

function overlaps({ origin: [x, y = 0], size: [width, height = 1] }: Tile, box: PixelBox): boolean {
  return x < box.x + box.width && x + width > box.x && y < box.y + box.height && y + height > box.y;
}

function copyOverlap(values: NumericArray, tile: Tile, axes: readonly number[], box: PixelBox, sink: PixelSink): void {
  const [width, ...rowAxes] = tile.size;
  const left = Math.max(box.x, tile.origin[0]);
  const right = Math.min(box.x + box.width, tile.origin[0] + width);
  for (let row = 0; row < product(rowAxes); row++) {
    const [y = 0, ...planePosition] = unflatten(row, rowAxes).map((offset, axis) => tile.origin[axis + 1] + offset);
    if (y < box.y || y >= box.y + box.height) continue;
    const plane = planePosition.reduceRight((total, position, axis) => total * axes[axis + 2] + position, 0);
    const start = row * width - tile.origin[0];
    sink(values.subarray(start + left, start + right), (plane * box.height + y - box.y) * box.width + left - box.x);
  }
}

/** Reads a tile-compressed image (FITS standard 4.0, section 10), decoding only the tiles that are needed. */
export function tiledPixels(header: Header, data: DataUnit): PixelReader {
  return (box, sink) => {
    const { axes, tileSize, tileCounts } = tileGrid(header);
    const readTile = tileReader(header, data);
    for (let row = 0; row < product(tileCounts); row++) {
      const origin = unflatten(row, tileCounts).map((position, axis) => position * tileSize[axis]);
      const tile = { origin, size: origin.map((start, axis) => Math.min(tileSize[axis], axes[axis] - start)) };
      if (overlaps(tile, box)) copyOverlap(readTile(row, product(tile.size)), tile, axes, box, sink);
    }
  };
}
