import { UserError } from "@skyloom/base";
import { type Aliases, type Table, type TableMeta, uniqueNames } from "@skyloom/table";
import { MAX_KEY_LENGTH } from "../header/format-cards.ts";
import { type Card, Header, type HeaderValue, isCommentary } from "../header/header.ts";
import { conforms, isStructural } from "../header/reserved-keys.ts";
import type { Scaling } from "../scaling.ts";

export const MAX_COLUMNS = 999;

/** Holds, as JSON, the entries of a table's meta that cannot be cards of their own. */
const META_KEY = "METAJSON";

export function columnNames(header: Header): string[] {
  const count = header.count("TFIELDS");
  if (count > MAX_COLUMNS) throw new UserError(`TFIELDS is ${count}, but FITS allows ${MAX_COLUMNS} columns.`);
  return uniqueNames(Array.from({ length: count }, (_, index) => header.string(`TTYPE${index + 1}`)?.trim() ?? ""));
}

export function unitAndDoc(header: Header, number: number): { unit: string; doc: string } {
  const remark = header.card(`TTYPE${number}`)?.comment?.replace(/^label for field\s*\d+$/, "");
  const doc = header.string(`TDOC${number}`) ?? header.string(`TCOMM${number}`) ?? remark ?? "";
  return { unit: header.string(`TUNIT${number}`)?.trim() ?? "", doc };
}

export function columnScaling(header: Header, number: number): Scaling {
  return { scale: header.number(`TSCAL${number}`) ?? 1, zero: header.number(`TZERO${number}`) ?? 0 };
}

/** Rubin writes each alias as a card `ALIAS = 'name:target'`. */
export function aliasesOf(header: Header): Aliases {
  const pairs = header.getAll("ALIAS").map((value) => /^([^:]+):(.+)$/s.exec(String(value)));
  return Object.fromEntries(pairs.flatMap((pair) => (pair ? [[pair[1], pair[2]]] : [])));
}

function parseMeta(json: string | undefined): TableMeta {
  try {
    return { ...JSON.parse(json ?? "{}") };
  } catch {
    throw new UserError(`the ${META_KEY} card is damaged: it is not JSON.`);
  }
}

export function metaOf(header: Header): TableMeta {
  const cards = header.cards.filter(({ key }) => !isStructural(key) && key !== META_KEY && key !== "EXTNAME");
  return { ...new Header(cards).toObject(), ...parseMeta(header.string(META_KEY)) };
}

/** Keys that would give a table's header the look of an image's. */
const IMAGE_KEYS = /^(BUNIT|DATAMAX|DATAMIN|EXTNAME|WCSAXES|C(TYPE|UNIT|RPIX|RVAL|DELT|ROTA)\d|(CD|PC|PV)\d_\d+)$/;

function fitsOnCard([key, value]: [string, unknown]): boolean {
  const isPlainValue = typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  const isPlainKey = /^[A-Z0-9_-]+$/.test(key) && key.length <= MAX_KEY_LENGTH;
  const isTaken = isStructural(key) || isCommentary(key) || key === META_KEY || IMAGE_KEYS.test(key);
  return isPlainValue && isPlainKey && !isTaken && conforms({ key, value: value as HeaderValue });
}

export function aliasAndMetaCards({ aliases, meta }: Table): Card[] {
  const entries = Object.entries(meta).filter(([, value]) => value !== undefined);
  const others = entries.filter((entry) => !fitsOnCard(entry));
  return [
    ...Object.entries(aliases).map(([name, target]) => ({ key: "ALIAS", value: `${name}:${target}` })),
    ...entries.filter(fitsOnCard).map(([key, value]) => ({ key, value: value as HeaderValue })),
    ...(others.length > 0 ? [{ key: META_KEY, value: JSON.stringify(Object.fromEntries(others)) }] : []),
  ];
}
