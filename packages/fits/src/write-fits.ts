import { UserError } from "@skyloom/base";
import type { Table } from "@skyloom/table";
import { formatCards } from "./header/format-cards.ts";
import { type Card, Header, type HeaderValue } from "./header/header.ts";
import { paddedToBlock } from "./header/parse-cards.ts";
import { writableCards } from "./header/reserved-keys.ts";
import { type EncodedData, encodeImage, type ImageToWrite } from "./image/write-image.ts";
import { encodeTable } from "./table/write-table.ts";

/** An image, a table, or a header alone. */
export interface HduToWrite {
  /** EXTNAME */
  readonly name?: string;
  /** Cards that describe how data are stored, such as NAXIS and BZERO, are left out: the writer sets its own. */
  readonly header?: Header | Readonly<Record<string, HeaderValue | undefined>>;
  readonly image?: ImageToWrite;
  readonly table?: Table;
}

const NO_DATA: EncodedData = { bitpix: 8, axes: [], heapBytes: 0, cards: [], chunks: [] };

function encodeData({ image, table }: HduToWrite): EncodedData {
  if (image && table) throw new UserError("an HDU holds an image or a table, not both.");
  if (table) return encodeTable(table);
  return image ? encodeImage(image) : NO_DATA;
}

function requiredCards(hdu: HduToWrite, data: EncodedData, index: number): readonly Card[] {
  const sizes = {
    BITPIX: data.bitpix,
    NAXIS: data.axes.length,
    ...Object.fromEntries(data.axes.map((length, axis) => [`NAXIS${axis + 1}`, length])),
  };
  if (index === 0) return new Header({ SIMPLE: true, ...sizes, EXTEND: true }).cards;
  return new Header({ XTENSION: hdu.table ? "BINTABLE" : "IMAGE", ...sizes, PCOUNT: data.heapBytes, GCOUNT: 1 }).cards;
}

function* encodeHdu(hdu: HduToWrite, index: number): Iterable<Uint8Array> {
  const data = encodeData(hdu);
  const given = new Header(hdu.header instanceof Header ? hdu.header.cards : hdu.header);
  if (hdu.name !== undefined) given.set("EXTNAME", hdu.name);
  const own = new Header(writableCards(given.cards));
  yield formatCards([
    ...requiredCards(hdu, data, index),
    ...data.cards.filter(({ key }) => !own.has(key)),
    ...own.cards,
  ]);
  let length = 0;
  for (const chunk of data.chunks) {
    length += chunk.length;
    yield chunk;
  }
  if (paddedToBlock(length) > length) yield new Uint8Array(paddedToBlock(length) - length);
}

/**
 * The bytes of a FITS file, made a chunk at a time as they are asked for. An empty primary HDU is added if the first
 * is a table.
 */
export function encodeFits(hdus: readonly HduToWrite[]): Iterable<Uint8Array> {
  const all = hdus.length === 0 || hdus[0].table ? [{}, ...hdus] : hdus;
  return {
    *[Symbol.iterator]() {
      for (const [index, hdu] of all.entries()) yield* encodeHdu(hdu, index);
    },
  };
}
