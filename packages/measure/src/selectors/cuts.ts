import type { Table } from "@skyloom/table";
import { field, type ValueField } from "@skyloom/task";
import type { Cut } from "./source-selector.ts";

interface Limits {
  readonly minimum: number | null;
  readonly maximum: number | null;
}

/** The `minimum` and `maximum` of a config group. */
export function limitFields(quantity: string): Record<keyof Limits, ValueField<number | null>> {
  return {
    minimum: field.number({ default: null, doc: `Keep rows whose ${quantity} is above this.` }),
    maximum: field.number({ default: null, doc: `Keep rows whose ${quantity} is below this.` }),
  };
}

/** A cut for each limit that is set, which NaN fails. The values are read only if there is one. */
export function limitCuts(
  quantity: string,
  readValues: () => ArrayLike<number>,
  { minimum, maximum }: Limits,
  settings: string | readonly [minimum: string, maximum: string],
): Cut[] {
  if (minimum === null && maximum === null) return [];
  const values = readValues();
  const [lowSetting, highSetting] =
    typeof settings === "string" ? [`${settings}.minimum`, `${settings}.maximum`] : settings;
  const cuts: Cut[] = [];
  if (minimum !== null) {
    const description = `with ${quantity} above ${minimum}`;
    cuts.push({ description, remedy: ["Lower", lowSetting], keep: (row) => values[row] > minimum });
  }
  if (maximum !== null) {
    const description = `with ${quantity} below ${maximum}`;
    cuts.push({ description, remedy: ["Raise", highSetting], keep: (row) => values[row] < maximum });
  }
  return cuts;
}

export function signalToNoise(catalog: Table, fluxField: string, errField = `${fluxField}Err`): Float64Array {
  const errors = catalog.numbers(errField);
  return catalog.numbers(fluxField).map((flux, row) => flux / errors[row]);
}

/** Keeps rows with every one of these flags set. */
export function requireFlags(catalog: Table, names: readonly string[], setting?: string): Cut[] {
  return names.map((name) => {
    const flags = catalog.flags(name);
    return {
      description: `with ${name}`,
      remedy: setting ? ["Change", setting] : undefined,
      keep: (row) => flags[row] === 1,
    };
  });
}

/** Keeps rows with none of these flags set. */
export function forbidFlags(catalog: Table, names: readonly string[], setting?: string): Cut[] {
  return requireFlags(catalog, names, setting).map((cut, i) => ({
    ...cut,
    description: `without ${names[i]}`,
    keep: (row) => !cut.keep(row),
  }));
}

/** Of flags that a selector itself names, those that this catalogue has. A flag that a user names must exist. */
export const presentIn = (catalog: Table, names: readonly string[]): string[] =>
  names.filter((name) => catalog.has(name));

export function finitePosition(catalog: Table, first: string, second: string): Cut {
  const [a, b] = [catalog.numbers(first), catalog.numbers(second)];
  return { description: "with a position", keep: (row) => Number.isFinite(a[row] + b[row]) };
}

/** Keeps rows where an integer column, such as a parent's id or a count of children, is zero. */
export function zeroIn(catalog: Table, name: string, description: string, remedy?: Cut["remedy"]): Cut {
  const isNonzero = catalog.flags(name);
  return { description, remedy, keep: (row) => isNonzero[row] === 0 };
}

/** Rubin's single-number limits use 0 for "no limit". */
export const limitsUnlessZero = (minimum: number, maximum: number): Limits => ({
  minimum: minimum || null,
  maximum: maximum || null,
});

/** The pixel flags that spoil a source's position or shape. */
export const DAMAGE_FLAGS: readonly string[] = [
  "base_PixelFlags_flag_edge",
  "base_PixelFlags_flag_interpolatedCenter",
  "base_PixelFlags_flag_saturatedCenter",
  "base_PixelFlags_flag_crCenter",
  "base_PixelFlags_flag_bad",
];
