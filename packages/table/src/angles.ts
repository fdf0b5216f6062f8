import { UserError } from "@skyloom/base";
import { located } from "./locate-errors.ts";
import type { Table } from "./table.ts";
import { isMissing, tidyNumber, withDecimalPoint } from "./text/number-spellings.ts";

type SkyAxis = "ra" | "dec";

const DEGREES_IN_HOUR = 15;
const SEXAGESIMAL =
  /^([+-]?) *(\d{1,3}) *([:hd°º ]) *(\d{1,2}(?:[.,]\d+)?)(?: *[:m'′’ ] *(\d{1,2}(?:[.,]\d*)?) *(?:s|"|″|”|'')?| *[m'′’])?$/i;
const WITH_UNIT = /^(.+?) *(deg|[hd°º])$/i;

const DEGREES_IN_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(|d|deg(rees?)?|°|d:?m:?s)$/, 1],
  [/^rad(ians?)?$/, 180 / Math.PI],
  [/^(h|hr|hours?|hourangle|h:?m:?s)$/, DEGREES_IN_HOUR],
  [/^arcmin$/, 1 / 60],
  [/^arcsec$/, 1 / 3600],
  [/^mas$/, 1 / 3.6e6],
];

const tidy = (text: string): string => tidyNumber(text).replace(/\s+/g, " ");

export const isSexagesimal = (text: string): boolean => SEXAGESIMAL.test(tidy(text));

const decimalOf = (text: string): number => Number(withDecimalPoint(text, text.includes(",") ? "," : "."));

/** An angle as it is written. `mark` is what follows its first number: nothing, a separator or a unit's sign. */
function splitAngle(given: string): { value: number; mark: string } {
  const text = tidy(given);
  const parts = SEXAGESIMAL.exec(text);
  if (parts) {
    const [whole, minutes, seconds] = [parts[2], parts[4], parts[5] ?? "0"].map(decimalOf);
    if (minutes >= 60 || seconds > 60) throw new UserError(`"${given}" has more than 60 minutes or seconds.`);
    return {
      value: (parts[1] === "-" ? -1 : 1) * (whole + minutes / 60 + seconds / 3600),
      mark: parts[3].toLowerCase(),
    };
  }
  const [, number = text, mark = ""] = WITH_UNIT.exec(text) ?? [];
  const value = decimalOf(number);
  if (Number.isFinite(value)) return { value, mark: mark.toLowerCase() };
  throw new UserError(`"${given.slice(0, 60)}" is not an angle.`, {
    hint: "Write it as 187.5, 12:30:00 or 12h30m00s.",
  });
}

function checkRange(degrees: number, axis: SkyAxis, given: string | number): number {
  if (!(Math.abs(degrees) > (axis === "ra" ? 360 : 90) + 1e-6)) return degrees;
  throw new UserError(
    `${given} is ${degrees} degrees, which no ${axis === "ra" ? "right ascension" : "declination"} is.`,
  );
}

/** `unitDegrees` is the size of the declared unit, if there is one. */
function toDegrees(text: string, axis: SkyAxis, unitDegrees?: number): number {
  const { value, mark } = splitAngle(text);
  const hasSeparators = mark === ":" || mark === " ";
  if (!hasSeparators)
    return checkRange(value * (mark === "h" ? DEGREES_IN_HOUR : (mark === "" && unitDegrees) || 1), axis, `"${text}"`);
  if (axis === "dec") return checkRange(value, axis, `"${text}"`);
  if (Math.abs(value) > 24 || (unitDegrees ?? DEGREES_IN_HOUR) !== DEGREES_IN_HOUR) {
    throw new UserError(
      `the right ascension "${text}" is ambiguous: it is written like hours, but seems to be in degrees.`,
      {
        hint: "Write hours as 12h30m00s, or degrees as 187d30m00s or 187.5.",
      },
    );
  }
  return value * DEGREES_IN_HOUR;
}

/** An angle in degrees. A plain number is degrees; a right ascension such as `12:30:00` or `12 30 00` is hours. */
export const parseAngle = (text: string, axis: SkyAxis): number => toDegrees(text, axis);

function degreesInUnit(unit: string, name: string): number {
  const found = DEGREES_IN_UNIT.find(([spelling]) => spelling.test(unit.toLowerCase().replaceAll('"', "")));
  if (found) return found[1];
  throw new UserError(`column "${name}" has the unit "${unit}", which is not an angle.`, {
    hint: "Use deg, rad or hourangle.",
  });
}

/** A column of coordinates in degrees, by its unit or its sexagesimal spelling. A missing one is NaN. */
export function anglesInDegrees(table: Table, name: string, axis: SkyAxis): Float64Array {
  const { type, unit } = table.schema.find(name);
  const factor = degreesInUnit(unit, name);
  const cells = type === "string" ? table.strings(name) : table.numbers(name);
  const degrees = new Float64Array(cells.length);
  let row = 0;
  try {
    for (; row < cells.length; row++) {
      const cell = cells[row];
      if (typeof cell === "number") degrees[row] = checkRange(cell * factor, axis, cell);
      else degrees[row] = isMissing(cell.trim()) ? Number.NaN : toDegrees(cell, axis, unit ? factor : undefined);
    }
  } catch (error) {
    throw located(error, `column "${name}", row ${row + 1}`);
  }
  return degrees;
}
