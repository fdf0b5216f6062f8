import { UserError } from "@skyloom/base";
import { RAD_PER_DEG } from "../sphere/vector.ts";
import type { Matrix2, Pair, SipTerm, WcsDefinition } from "./definition.ts";
import { TPV_TERM_COUNT } from "./distortion.ts";

/** Header values by keyword: a plain object, or anything with a `get`, such as a Map or a FITS header. */
export type HeaderCards = Readonly<Record<string, unknown>> | { get(keyword: string): unknown };

const MAX_SIP_ORDER = 20;
const SUPPORTED = "skyloom reads RA and Dec in TAN, TAN-SIP, TPV and SIN.";
const DEGREES_PER_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(DEG(REES?)?)?$/, 1],
  [/^ARCMIN(UTE)?S?$/, 1 / 60],
  [/^ARCSEC(OND)?S?$/, 1 / 3600],
  [/^MAS$/, 1 / 3.6e6],
  [/^RAD(IANS?)?$/, 1 / RAD_PER_DEG],
];

class CardReader {
  readonly #get: (keyword: string) => unknown;

  constructor(cards: HeaderCards) {
    const { get } = cards;
    this.#get = typeof get === "function" ? get.bind(cards) : (keyword) => Reflect.get(cards, keyword);
  }

  text(keyword: string): string {
    return String(this.#get(keyword) ?? "")
      .trim()
      .toUpperCase();
  }

  has(keyword: string): boolean {
    return this.text(keyword) !== "";
  }

  /** Some cameras write numbers as strings. With no fallback, the card is required. */
  number(keyword: string, fallback?: number): number {
    const text = this.text(keyword);
    if (text === "" && fallback !== undefined) return fallback;
    if (text === "") throw new UserError(`the WCS has no ${keyword} card.`, { hint: "Add it to the header." });
    const value = Number(text.replace("D", "E"));
    if (Number.isFinite(value)) return value;
    throw new UserError(`the WCS card ${keyword} is '${text}', not a number.`, { hint: "Mend the header." });
  }
}

const isCelestial = (ctype: string): boolean => /^(RA--|DEC-|.LON|.LAT|..LN|..LT)-\w/.test(ctype);

/** Whether the header claims a projection of the sky, be it one that skyloom reads or not. */
export function hasCelestialWcs(cards: HeaderCards): boolean {
  const reader = new CardReader(cards);
  return isCelestial(reader.text("CTYPE1")) && isCelestial(reader.text("CTYPE2"));
}

/** The FITS axis numbers of RA and of Dec, and the projection code that they share. */
function readAxes(cards: CardReader): { axes: Pair; code: string } {
  const types = [cards.text("CTYPE1"), cards.text("CTYPE2")];
  const axes: Pair = types[0].startsWith("DEC-") ? [2, 1] : [1, 2];
  const code = types[axes[0] - 1].slice(5);
  if (types[axes[0] - 1] !== `RA---${code}` || types[axes[1] - 1] !== `DEC--${code}`) {
    throw new UserError(`CTYPE1 = '${types[0]}' and CTYPE2 = '${types[1]}' are not RA and Dec in one projection.`, {
      hint: SUPPORTED,
    });
  }
  if (!["TAN", "TAN-SIP", "TPV", "TAN-TPV", "SIN", "SIN-SIP"].includes(code)) {
    throw new UserError(`the ${code} projection (CTYPE1 = '${types[0]}') is not supported.`, { hint: SUPPORTED });
  }
  const table = ["CPDIS1", "CPDIS2", "CQDIS1", "CQDIS2", "D2IMDIS1", "D2IMDIS2"].find((key) => cards.has(key));
  if (table) {
    throw new UserError(`the distortion ${table} = '${cards.text(table)}' is not supported.`, { hint: SUPPORTED });
  }
  return { axes, code };
}

function degreesPerUnit(cards: CardReader, axis: number): number {
  const unit = cards.text(`CUNIT${axis}`);
  const known = DEGREES_PER_UNIT.find(([spelling]) => spelling.test(unit));
  if (known) return known[1];
  throw new UserError(`CUNIT${axis} = '${unit}' is not an angle.`, { hint: "Use deg, arcmin, arcsec, mas or rad." });
}

/** PC wins over CD, and CD over CROTA, as in WCSLIB. */
function readMatrixRow(cards: CardReader, i: number, latitudeAxis: number): Pair {
  const hasAny = (name: (i: number, j: number) => string): boolean =>
    [1, 2].some((row) => cards.has(name(row, 1)) || cards.has(name(row, 2)));
  const pc = (row: number, column: number): string => `PC${row}_${column}`;
  const oldPc = (row: number, column: number): string => `PC00${row}00${column}`;
  const hasCd = hasAny((row, column) => `CD${row}_${column}`);
  // With CD and no CDELT, PC cards are a leftover: they would give pixels of a degree.
  const pcName = hasAny(pc) && (!hasCd || cards.has("CDELT1")) ? pc : !hasCd && hasAny(oldPc) ? oldPc : undefined;
  if (pcName) {
    const element = (j: number): number => cards.number(`CDELT${i}`, 1) * cards.number(pcName(i, j), i === j ? 1 : 0);
    return [element(1), element(2)];
  }
  if (hasCd) return [cards.number(`CD${i}_1`, 0), cards.number(`CD${i}_2`, 0)];
  const turn = cards.number(`CROTA${latitudeAxis}`, 0) * RAD_PER_DEG;
  const across = i === latitudeAxis ? Math.sin(turn) : -Math.sin(turn);
  const element = (j: number): number => cards.number(`CDELT${j}`) * (i === j ? Math.cos(turn) : across);
  return [element(1), element(2)];
}

function readSipTerms(cards: CardReader, name: "A" | "B"): SipTerm[] {
  const order = cards.number(`${name}_ORDER`, 0);
  if (order > MAX_SIP_ORDER) throw new UserError(`${name}_ORDER is ${order}, and the limit is ${MAX_SIP_ORDER}.`);
  const terms: SipTerm[] = [];
  for (let p = 0; p <= order; p++) {
    for (let q = 0; p + q <= order; q++) terms.push([p, q, cards.number(`${name}_${p}_${q}`, 0)]);
  }
  return terms.filter(([, , coefficient]) => coefficient !== 0);
}

function readTpvTerms(cards: CardReader, axis: number): number[] {
  const terms = Array.from({ length: TPV_TERM_COUNT }, (_, k) => cards.number(`PV${axis}_${k}`, k === 1 ? 1 : 0));
  return terms.slice(0, terms.findLastIndex((term) => term !== 0) + 1);
}

function readDistortion(cards: CardReader, code: string, [raAxis, decAxis]: Pair): Partial<WcsDefinition> {
  const distortion: { -readonly [Key in "sip" | "tpv" | "slant"]?: WcsDefinition[Key] } = {};
  if (code.endsWith("SIP")) distortion.sip = { a: readSipTerms(cards, "A"), b: readSipTerms(cards, "B") };
  // SCAMP wrote TPV terms under the name TAN before TPV had a name of its own.
  if (code.endsWith("TPV") || (code === "TAN" && cards.number(`PV${decAxis}_1`, 0) !== 0)) {
    distortion.tpv = { pv1: readTpvTerms(cards, raAxis), pv2: readTpvTerms(cards, decAxis) };
  }
  if (code.startsWith("SIN")) {
    const slant: Pair = [cards.number(`PV${decAxis}_1`, 0), cards.number(`PV${decAxis}_2`, 0)];
    if (slant.some((term) => term !== 0)) distortion.slant = slant;
  }
  return distortion;
}

function readEquinox(cards: CardReader): number {
  const system = cards.text("RADESYS") || cards.text("RADECSYS");
  if (system === "ICRS") return 2000;
  const year = Number((cards.text("EQUINOX") || cards.text("EPOCH")).replace(/^[JB]/, ""));
  if (year > 1800 && year < 2200) return year;
  return system.startsWith("FK4") ? 1950 : 2000;
}

/** The primary WCS of a header. Alternates, with a letter after each keyword, are left alone. */
export function readWcsHeader(header: HeaderCards): WcsDefinition {
  const cards = new CardReader(header);
  const { axes, code } = readAxes(cards);
  const [ra, dec] = axes.map((axis) => cards.number(`CRVAL${axis}`) * degreesPerUnit(cards, axis));
  const [east, north] = axes.map((axis) =>
    readMatrixRow(cards, axis, axes[1]).map((element) => element * degreesPerUnit(cards, axis)),
  );
  const cd: Matrix2 = [east[0], east[1], north[0], north[1]];
  const lonpole = cards.number("LONPOLE", dec >= 90 ? 0 : 180);
  const equinox = readEquinox(cards);
  return {
    projection: code.startsWith("SIN") ? "SIN" : "TAN",
    crval: [ra, dec],
    crpix: [cards.number("CRPIX1") - 1, cards.number("CRPIX2") - 1],
    cd,
    ...(lonpole !== 180 && { lonpole }),
    ...readDistortion(cards, code, axes),
    ...(equinox !== 2000 && { equinox }),
  };
}
