import { readFileSync, statSync } from "node:fs";
import { explainFileError, UserError } from "./errors.ts";

const MEBIBYTE = 2 ** 20;
/** Just under the longest string that V8 can hold. */
const MAX_TEXT_BYTES = 500 * MEBIBYTE;
const SNIFFED_BYTES = 4096;

function startsWith(bytes: Uint8Array, ...prefix: number[]): boolean {
  return prefix.every((byte, i) => bytes[i] === byte);
}

/** UTF-16 with no byte-order mark gives itself away: mostly ASCII text has a zero in every other byte. */
function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < sample.length; i++) if (sample[i] === 0) zeros[i % 2]++;
  const [even, odd] = zeros;
  if (odd > sample.length / 4 && even <= odd / 10) return "utf-16le";
  if (even > sample.length / 4 && odd <= even / 10) return "utf-16be";
  return undefined;
}

function decodeCharacters(bytes: Uint8Array, where: string): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
    throw new UserError("this text is encoded as UTF-32.", { where, hint: "Save it as UTF-8." });
  }
  const utf16 = detectUtf16(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Without `stream`, some Node versions decode this code page as Latin-1, and lose its dashes and quotes.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/**
 * Text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, and otherwise Windows-1252.
 * Every line of the result ends in a plain newline.
 */
export function decodeText(bytes: Uint8Array, where: string): string {
  let text = decodeCharacters(bytes, where);
  if (text.slice(0, SNIFFED_BYTES).includes("\0")) {
    throw new UserError("this is a binary file, not text.", { where, hint: "Save or export it as plain text." });
  }
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  return text.includes("\r") ? text.replace(/\r+\n|\r/g, "\n") : text;
}

/** Reads a file through `decodeText`. A file past `maxBytes` is refused unread. */
export function readTextFile(path: string, maxBytes: number = MAX_TEXT_BYTES): string {
  try {
    if (statSync(path).size > maxBytes) {
      throw new UserError(`the file is larger than the limit of ${maxBytes / MEBIBYTE} MiB.`, {
        where: path,
        hint: "Check that it is the right file, or split it.",
      });
    }
    return decodeText(readFileSync(path), path);
  } catch (error) {
    throw explainFileError(error, path);
  }
}
