import { UserError } from "@skyloom/base";

const MIB = 2 ** 20;

/** What a file may claim. Each is well above real use, and is checked before memory is spent on it. */
export const LIMITS = {
  hdus: 20_000,
  /** Over all the HDUs of a file. */
  headerBytes: 32 * MIB,
  /** In one read. A larger image can still be read in cut-outs. */
  pixels: 2 ** 29,
  /** Compressed data may always expand to this size, and beyond it by `expansionRatio`. */
  expandedBytes: 512 * MIB,
  expansionRatio: 250,
  /** After the last HDU of a gzipped file. */
  trailingBytes: MIB,
} as const;

export const maxExpandedBytes = (storedBytes: number): number =>
  Math.max(LIMITS.expandedBytes, storedBytes * LIMITS.expansionRatio);

/** A typed array, or a clear error if the machine cannot give one so large. */
export function allocate<T>(ArrayType: new (length: number) => T, length: number): T {
  try {
    return new ArrayType(length);
  } catch (cause) {
    throw new UserError(`there is not enough memory for ${length} values.`, { hint: "Read a part at a time.", cause });
  }
}
