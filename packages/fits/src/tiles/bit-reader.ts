import { UserError } from "@skyloom/base";

export const damagedTile = (why: string): UserError =>
  new UserError(`a compressed tile is damaged: ${why}.`, { hint: "Copy or download the file again." });

/** Bytes with room after them, so that a 32-bit read at any of them stays in bounds. */
export function paddedView(bytes: Uint8Array): DataView {
  const padded = Buffer.allocUnsafe(bytes.length + 16).fill(0xff, bytes.length);
  padded.set(bytes);
  return new DataView(padded.buffer, padded.byteOffset, padded.length);
}

/** Reads bits, highest first. */
export class BitReader {
  readonly #view: DataView;
  readonly #length: number;
  #position = 0;

  constructor(bytes: Uint8Array) {
    this.#view = paddedView(bytes);
    this.#length = bytes.length * 8;
  }

  /** From 1 to 24 bits. */
  bits(count: number): number {
    const position = this.#position;
    this.#position += count;
    if (this.#position > this.#length) throw damagedTile("it ends early");
    return (this.#view.getInt32(position >>> 3) << (position & 7)) >>> (32 - count);
  }

  int32(): number {
    return (this.bits(16) << 16) | this.bits(16);
  }

  skipToByte(): void {
    this.#position = Math.ceil(this.#position / 8) * 8;
  }
}
