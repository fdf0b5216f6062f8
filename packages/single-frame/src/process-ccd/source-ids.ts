import { sha256 } from "@skyloom/base";
import type { DataId } from "@skyloom/butler";

const SERIAL_BITS = 20n;
const FRAME_BITS = 43;

/** What a frame's source ids count up from: a hash of its data ID, above room for a million sources. */
export function sourceIdBase({ instrument, visit, detector }: DataId): bigint {
  const hash = BigInt(`0x${sha256(JSON.stringify([instrument, visit, detector])).slice(0, 16)}`);
  return BigInt.asUintN(FRAME_BITS, hash) << SERIAL_BITS;
}
