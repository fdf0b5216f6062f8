import type { Card } from "./header.ts";

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(${patterns.join("|")})$`, "i");

const STRUCTURAL = anyOf(
  "SIMPLE|XTENSION|BITPIX|NAXIS\\d*|EXTEND|PCOUNT|GCOUNT|GROUPS|BLOCKED|END|CONTINUE|LONGSTRN|CHECKSUM|DATASUM",
  "BSCALE|BZERO|BLANK|(PTYPE|PSCAL|PZERO)\\d+",
  "TFIELDS|THEAP|FLAGCOL|ALIAS|T(TYPE|FORM|UNIT|SCAL|ZERO|NULL|DISP|DIM|BCOL|DOC|COMM|CCLS|FLAG|FDOC)\\d+",
  "Z(IMAGE|CMPTYPE|BITPIX|NAXIS\\d*|TILE\\d+|NAME\\d+|VAL\\d+|MASKCMP|QUANTIZ|DITHER0|SIMPLE|TENSION|EXTEND)",
  "Z(BLOCKED|PCOUNT|GCOUNT|HECKSUM|DATASUM|BLANK|SCALE|ZERO)",
);
const HOLDS_TEXT = anyOf(
  "EXTNAME|ORIGIN|AUTHOR|CREATOR|REFERENC|TELESCOP|INSTRUME|OBSERVER|OBJECT|BUNIT|RADESYS|RADECSYS|(CTYPE|CUNIT)\\d",
);
const HOLDS_NUMBER = anyOf(
  "EXTVER|EXTLEVEL|EQUINOX|EPOCH|DATAMAX|DATAMIN|MJD-OBS|MJD-AVG|OBSGEO-[XYZ]|LONPOLE|LATPOLE",
  "(CRPIX|CRVAL|CDELT|CROTA)\\d|(CD|PC|PV)\\d_\\d+",
);
const ISO_DATE = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(T([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?)?$/;

/** Whether a key describes how the data are stored, so that only the writer may set it. */
export const isStructural = (key: string): boolean => STRUCTURAL.test(key);

/** Whether the standard allows this value under this key. */
export function conforms({ key, value }: Card): boolean {
  if (HOLDS_TEXT.test(key)) return typeof value === "string";
  if (HOLDS_NUMBER.test(key)) return Number.isFinite(value);
  return !/^DATE/.test(key) || (typeof value === "string" && ISO_DATE.test(value));
}

/** The caller's cards that may be written. One that would break the standard is kept as a comment. */
export function writableCards(cards: readonly Card[]): Card[] {
  return cards
    .filter((card) => !isStructural(card.key))
    .map((card) => {
      if (conforms(card)) return card;
      if (HOLDS_TEXT.test(card.key)) return { ...card, value: String(card.value ?? "") };
      return { key: "COMMENT", value: `${card.key}: ${card.value}` };
    });
}
