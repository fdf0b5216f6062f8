import { formatBytes, messageOf, UserError } from "@skyloom/base";
import { Gunzip } from "minizlib";
import { maxExpandedBytes } from "../limits.ts";
import { type ByteSource, readAtMost } from "./byte-source.ts";

/** Deflate expands at most 1032 times, so one step gives at most 33 MB. */
const STEP_BYTES = 2 ** 15;

/** Most files fit, and are inflated once. In a larger one, a read behind this window starts again from the top. */
const WINDOW_BYTES = 2 ** 27;

export function isGzip(source: ByteSource): boolean {
  const magic = readAtMost(source, 0, 2);
  return magic[0] === 0x1f && magic[1] === 0x8b;
}

/** A gzip stream, inflated only as far as it is read. */
export class GzipSource implements ByteSource {
  readonly maxBytes: number;
  readonly #stored: ByteSource;
  #gunzip: Gunzip | undefined;
  #fault: unknown;
  #storedPosition = 0;
  #window: { readonly start: number; readonly bytes: Buffer }[] = [];
  #inflatedBytes = 0;

  constructor(stored: ByteSource) {
    this.#stored = stored;
    this.maxBytes = maxExpandedBytes(stored.maxBytes);
  }

  readInto(target: Uint8Array, position: number): number {
    if (position < (this.#window[0]?.start ?? 0)) this.#rewind();
    let filled = 0;
    while (filled < target.length) {
      const next = position + filled;
      if (next < this.#inflatedBytes) {
        const { start, bytes } = this.#pieceAt(next);
        filled += bytes.copy(target, filled, next - start);
      } else if (!this.#inflateStep()) break;
    }
    return filled;
  }

  expandsTooFar(claim: string): UserError {
    return new UserError(`${claim}, but a gzip file of this size may expand only to ${formatBytes(this.maxBytes)}.`, {
      hint: "If the file is sound, gunzip it first.",
    });
  }

  close(): void {
    this.#rewind();
    this.#stored.close();
  }

  #pieceAt(position: number): { readonly start: number; readonly bytes: Buffer } {
    let low = 0;
    let high = this.#window.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#window[middle].start <= position) low = middle;
      else high = middle - 1;
    }
    return this.#window[low];
  }

  #rewind(): void {
    this.#gunzip?.close();
    this.#gunzip = undefined;
    this.#window = [];
    this.#storedPosition = 0;
    this.#inflatedBytes = 0;
  }

  #startStream(): Gunzip {
    const gunzip = new Gunzip({ chunkSize: 2 ** 18 } as ConstructorParameters<typeof Gunzip>[0]);
    gunzip.on("error", (error) => {
      this.#fault ??= error;
    });
    gunzip.on("data", (bytes) => {
      this.#window.push({ start: this.#inflatedBytes, bytes });
      this.#inflatedBytes += bytes.length;
    });
    return gunzip;
  }

  /** False at the end of the stream. */
  #inflateStep(): boolean {
    while (this.#window.length > 1 && this.#inflatedBytes - this.#window[0].start > WINDOW_BYTES) this.#window.shift();
    const input = readAtMost(this.#stored, this.#storedPosition, STEP_BYTES);
    if (input.length === 0) return false;
    this.#storedPosition += input.length;
    this.#gunzip ??= this.#startStream();
    this.#gunzip.write(input);
    if (!this.#fault && this.#storedPosition >= this.#stored.maxBytes) this.#gunzip.end();
    if (this.#fault) {
      const what = `the gzip data are truncated or damaged (${messageOf(this.#fault)}).`;
      throw new UserError(what, { hint: "Copy or download the file again." });
    }
    if (this.#inflatedBytes > this.maxBytes) throw this.expandsTooFar("the data go on");
    return true;
  }
}
