import { formatBytes, UserError } from "@skyloom/base";
import { Hdu } from "./hdu.ts";
import type { Header } from "./header/header.ts";
import { BLOCK_BYTES, CARD_BYTES, paddedToBlock, parseCards } from "./header/parse-cards.ts";
import { axesOf, product, storedType } from "./image/image.ts";
import { LIMITS } from "./limits.ts";
import { sizeOf } from "./source/byte-order.ts";
import { type ByteSource, DataUnit, readAtMost } from "./source/byte-source.ts";
import { GzipSource } from "./source/gzip-source.ts";

const COPY_AGAIN = { hint: "Copy or download the file again." };

const OTHER_FORMATS: readonly (readonly [start: string, name: string])[] = [
  ["BZh", "compressed with bzip2"],
  ["\xfd7zXZ", "compressed with xz"],
  ["\x1f\x9d", "compressed with Unix compress"],
  ["PK\x03\x04", "a zip archive"],
];

const textAt = (source: ByteSource, position: number, length: number): string =>
  readAtMost(source, position, length).toString("latin1");

export const startsLikeFits = (source: ByteSource): boolean => /^SIMPLE *=/.test(textAt(source, 0, 10));

function checkIsFits(source: ByteSource): void {
  if (startsLikeFits(source)) return;
  const start = textAt(source, 0, 8);
  if (start === "") throw new UserError("this is not a FITS file: it is empty.", COPY_AGAIN);
  const format = OTHER_FORMATS.find(([magic]) => start.startsWith(magic))?.[1];
  if (format) throw new UserError(`this is not a FITS file: it is ${format}.`, { hint: "Unpack it first." });
  throw new UserError('this is not a FITS file: it does not begin with "SIMPLE =".');
}

/** The text of the cards before END. */
function readHeaderText(source: ByteSource, start: number, maxBytes: number): string {
  const blocks: string[] = [];
  for (let length = 0; length < maxBytes; length += BLOCK_BYTES) {
    const block = textAt(source, start + length, BLOCK_BYTES);
    for (let card = 0; card + CARD_BYTES <= block.length; card += CARD_BYTES) {
      const isEnd = block.startsWith("END", card) && block.charCodeAt(card + 3) <= 32 && block[card + 8] !== "=";
      if (isEnd) return blocks.join("") + block.slice(0, card);
    }
    if (block.length < BLOCK_BYTES) throw new UserError("the file is truncated: a header has no END card.", COPY_AGAIN);
    blocks.push(block);
  }
  throw new UserError(`the headers run past the limit of ${formatBytes(LIMITS.headerBytes)}, with no END card.`);
}

function dataBytesOf(header: Header): number {
  const axes = axesOf(header);
  const valueBytes = sizeOf(storedType(header));
  if (axes.length === 0) return 0;
  const isGroups = header.boolean("GROUPS") === true && axes[0] === 0;
  if (!isGroups && !header.has("XTENSION")) return valueBytes * product(axes);
  const groups = Math.max(1, header.count("GCOUNT", 1));
  return valueBytes * groups * (header.count("PCOUNT", 0) + product(axes.slice(isGroups ? 1 : 0)));
}

function checkDataPresent(source: ByteSource, header: Header, index: number, start: number, bytes: number): void {
  const end = start + bytes;
  const claim = `HDU ${index} claims ${axesOf(header).join(" x ")} values (${formatBytes(bytes)})`;
  if (end > source.maxBytes && source instanceof GzipSource) throw source.expandsTooFar(claim);
  if (bytes > 0 && (end > source.maxBytes || readAtMost(source, end - 1, 1).length === 0)) {
    throw new UserError(
      `the file is truncated, or its header is wrong: ${claim}, more than the file holds.`,
      COPY_AGAIN,
    );
  }
}

/** Reading a gzip stream to its end also checks its CRC. */
function checkGzipEnds(source: GzipSource, position: number): void {
  if (readAtMost(source, position + LIMITS.trailingBytes, 1).length === 0) return;
  throw new UserError(
    `the gzip data go on expanding, more than ${formatBytes(LIMITS.trailingBytes)} past the last HDU.`,
    {
      hint: "If the file is sound, gunzip it first.",
    },
  );
}

function startsExtension(source: ByteSource, position: number): boolean {
  const start = textAt(source, position, 8);
  return start !== "" && "XTENSION".startsWith(start);
}

/** Reads every header, and checks that the data they describe are there. */
export function scanHdus(source: ByteSource, where: string): Hdu[] {
  checkIsFits(source);
  const hdus: Hdu[] = [];
  let position = 0;
  let headerBytes = 0;
  do {
    if (hdus.length === LIMITS.hdus) throw new UserError(`the file has more than ${LIMITS.hdus} HDUs, the limit.`);
    const text = readHeaderText(source, position, LIMITS.headerBytes - headerBytes);
    const header = parseCards(text);
    const dataStart = position + paddedToBlock(text.length + CARD_BYTES);
    const dataBytes = dataBytesOf(header);
    checkDataPresent(source, header, hdus.length, dataStart, dataBytes);
    hdus.push(new Hdu(hdus.length, header, new DataUnit(source, dataStart, dataBytes), where));
    headerBytes += text.length;
    position = dataStart + paddedToBlock(dataBytes);
  } while (startsExtension(source, position));
  if (source instanceof GzipSource) checkGzipEnds(source, position);
  return hdus;
}
