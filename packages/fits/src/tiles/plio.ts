import { damagedTile } from "./bit-reader.ts";

const OPCODES = ["zeros", "setHigh", "raise", "lower", "highs", "zerosThenHigh", "raiseAndPut", "lowerAndPut"] as const;

/** An IRAF line list (FITS standard 4.0, section 10.4.3): runs of zeros and of a current "high" value. */
export function decodePlio(words: Int16Array, count: number): Int32Array {
  const hasShortHeader = words[2] > 0;
  const first = hasShortHeader ? 3 : words[1];
  const end = hasShortHeader ? words[2] : (words[4] << 15) + words[3];
  if (!(first >= 3 && end <= words.length)) throw damagedTile("its line list has a bad length");
  const pixels = new Int32Array(count);
  let high = 1;
  let x = 0;
  for (let i = first; i < end && x < count; i++) {
    const opcode = OPCODES[(words[i] >> 12) & 7];
    const operand = words[i] & 0xfff;
    if (opcode === "setHigh") high = (words[++i] << 12) + operand;
    else if (opcode === "raise" || opcode === "raiseAndPut") high += operand;
    else if (opcode === "lower" || opcode === "lowerAndPut") high -= operand;
    else x += operand;

    if (opcode === "highs") pixels.fill(high, x - operand, x);
    else if (opcode === "zerosThenHigh" && operand > 0) pixels[x - 1] = high;
    else if (opcode === "raiseAndPut" || opcode === "lowerAndPut") pixels[x++] = high;
  }
  return pixels;
}
