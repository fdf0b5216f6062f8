import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { StorageClass } from "@skyloom/butler";
import { type FitsFile, withFits } from "@skyloom/fits";

/** A FITS file as the camera wrote it. `readRawFrame` makes sense of it with the help of its instrument. */
export class RawFile {
  readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  /** Opens the file for as long as `read` takes. */
  read<T>(read: (file: FitsFile) => T): T {
    return withFits(this.path, read);
  }
}

function plainBytes({ path }: RawFile): Uint8Array {
  const bytes = readFileSync(path);
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
}

export const rawFileStorage: StorageClass<RawFile> = {
  name: "RawFile",
  extension: ".fits",
  read: (path) => new RawFile(path),
  write: plainBytes,
  toJson: (raw) => raw.read((file) => file.hdus.map(({ header }) => header.toObject())),
};
