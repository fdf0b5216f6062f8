import { suggest, UserError } from "@skyloom/base";
import { locateErrors } from "@skyloom/table";
import type { Hdu } from "./hdu.ts";
import { scanHdus } from "./scan-hdus.ts";
import { type ByteSource, fileSource, memorySource } from "./source/byte-source.ts";
import { GzipSource, isGzip } from "./source/gzip-source.ts";

export const inflated = (source: ByteSource): ByteSource => (isGzip(source) ? new GzipSource(source) : source);

/** An open FITS file, plain or gzipped. Opening reads the headers, and refuses a truncated file. */
export class FitsFile {
  readonly hdus: readonly Hdu[];
  readonly #source: ByteSource;
  readonly #where: string;

  private constructor(stored: ByteSource, where: string) {
    this.#source = inflated(stored);
    this.#where = where;
    try {
      this.hdus = locateErrors(where, () => scanHdus(this.#source, where));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  static open(path: string): FitsFile {
    return new FitsFile(fileSource(path), path);
  }

  /** `where` names the bytes in errors. */
  static fromBytes(bytes: Uint8Array, where = "FITS data"): FitsFile {
    return new FitsFile(memorySource(bytes), where);
  }

  /** The first HDU with this EXTNAME, in any letter case. */
  find(name: string): Hdu | undefined {
    return this.hdus.find((hdu) => hdu.name?.toUpperCase() === name.toUpperCase());
  }

  /** An HDU by EXTNAME, or by its index from 0; an error if there is none. */
  hdu(key: number | string): Hdu {
    const hdu = typeof key === "number" ? this.hdus[key] : this.find(key);
    if (hdu) return hdu;
    const names = this.hdus.flatMap(({ name }) => name ?? []);
    const hint = typeof key === "number" ? `The last is ${this.hdus.length - 1}.` : suggest(key, names);
    throw new UserError(`there is no HDU ${JSON.stringify(key)}.`, { where: this.#where, hint });
  }

  close(): void {
    this.#source.close();
  }
}

/** Opens a file, gives it to `read`, which must not be async, and closes it. */
export function withFits<T>(path: string, read: (file: FitsFile) => T): T {
  const file = FitsFile.open(path);
  try {
    return read(file);
  } finally {
    file.close();
  }
}
