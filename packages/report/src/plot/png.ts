import { crc32, deflateSync } from "node:zlib";
import type { Picture } from "./plot-spec.ts";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
const COLOR_TYPE_OF_CHANNELS = { 1: 0, 3: 2 };

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([uint32(data.length), body, uint32(crc32(body))]);
}

/** A picture as a `data:` URL. PNG starts at the top row, and each row with a byte that says it is not filtered. */
export function pngUrl({ width, height, channels, pixels }: Picture): string {
  const rowBytes = width * channels;
  const rows = Buffer.alloc(height * (rowBytes + 1));
  for (let y = 0; y < height; y++) {
    rows.set(pixels.subarray(y * rowBytes, (y + 1) * rowBytes), (height - 1 - y) * (rowBytes + 1) + 1);
  }
  const header = Buffer.concat([
    uint32(width),
    uint32(height),
    Buffer.of(8, COLOR_TYPE_OF_CHANNELS[channels], 0, 0, 0),
  ]);
  const png = Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(rows)),
    chunk("IEND", Buffer.of()),
  ]);
  return `data:image/png;base64,${png.toString("base64")}`;
}
