import { UserError } from "@skyloom/base";
import type { DimensionElement, FieldType } from "../../dimensions/element.ts";
import type { Universe } from "../../dimensions/universe.ts";
import { quote, toDimensionValue, toInteger } from "../../dimensions/values.ts";

/**
 * A data ID as people give it. A key may be an alias (`ccd`) or a record's field (`exposure.obs_id`), and a value may
 * be an alternate key (`patch: "1,1"`) or several values (`"1..5^9"`).
 */
export type DataIdInput = Readonly<Record<string, string | number | bigint>>;

const RANGE = /^[+-]?\d+\.\.[+-]?\d+(?::\d+)?$/;

const stringLiteral = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const anyOf = (tests: readonly string[]): string => (tests.length === 1 ? tests[0] : `(${tests.join(" OR ")})`);

function isOneOf(name: string, members: readonly string[]): string {
  return members.length === 1 && !RANGE.test(members[0])
    ? `${name} = ${members[0]}`
    : `${name} IN (${members.join(", ")})`;
}

/** Reads `key=value` words. One word may hold several pairs, apart by spaces. */
export function parseDataId(words: readonly string[]): Record<string, string> {
  const dataId = new Map<string, string>();
  for (const pair of words.flatMap((word) => word.trim().split(/,?\s+(?=[\w.]+=)/))) {
    const [, key, value] = /^([\w.]+)\s*=\s*(.+)$/s.exec(pair) ?? [];
    if (!key)
      throw new UserError(`${quote(pair)} is not part of a data ID.`, { hint: "Write key=value, as in visit=1228." });
    if (dataId.has(key))
      throw new UserError(`${key} is given twice.`, { hint: `For several values write ${key}=1^2.` });
    dataId.set(key, value.replace(/^(['"])(.*)\1$/s, "$2"));
  }
  return Object.fromEntries(dataId);
}

/** The expression that selects a data ID, or any part of one. */
export function dataIdToWhere(dataId: DataIdInput, universe: Universe): string {
  const given = Object.entries(dataId).filter(([, value]) => value !== undefined);
  return given.map(([key, value]) => constraintText(key, value, universe)).join(" AND ");
}

/** The expression for the older `--id visit=1..5^9 ccd=3`. Each further list of words is another `--id`. */
export function idsToWhere(words: readonly string[] | readonly (readonly string[])[], universe: Universe): string {
  if (words.length === 0) return "";
  const ids = words.every((word) => typeof word === "string") ? [words] : words;
  return anyOf(ids.map((id) => dataIdToWhere(parseDataId(id), universe) || "TRUE"));
}

function constraintText(key: string, value: unknown, universe: Universe): string {
  const [name, field] = key.split(".");
  if (field !== undefined) {
    if (!/^\w+\.\w+$/.test(key)) throw new UserError(`${quote(key)} is neither a dimension nor a record's field.`);
    return fieldText(key, universe.element(name).fields[field], String(value));
  }
  const dimension = universe.dimension(name);
  if (dimension.keyType === "integer") return integerText(dimension, value);
  const text = String(toDimensionValue(dimension, value));
  const members = [...new Set([text, ...text.split("^")])].map(stringLiteral);
  // The older Butler's `filter` named a physical filter or a band.
  const isAlias = name.toLowerCase() !== dimension.name.toLowerCase();
  const implied = isAlias ? dimension.implies.filter((other) => universe.element(other).keyType === "string") : [];
  return anyOf([dimension.name, ...implied].map((other) => isOneOf(other, members)));
}

function fieldText(name: string, type: FieldType | undefined, text: string): string {
  const isPlain = type !== "string" && /^(?:[+-]?[\d.]+(?:e[+-]?\d+)?|true|false)$/i.test(text);
  return `${name} = ${isPlain ? text : stringLiteral(text)}`;
}

function integerText(dimension: DimensionElement, value: unknown): string {
  const parts = typeof value === "string" ? value.split("^").map((part) => part.trim()) : [value];
  const isNumeric = (part: unknown): boolean => toInteger(part) !== undefined || RANGE.test(String(part));
  const numbers = parts.filter(isNumeric).map((part) => String(toInteger(part) ?? part));
  const others = parts.filter((part) => !isNumeric(part)).map((part) => alternateKeyText(dimension, part));
  return anyOf([...(numbers.length > 0 ? [isOneOf(dimension.name, numbers)] : []), ...others]);
}

/** The test that `value` names a record by its alternate key. */
export function alternateKeyText(dimension: DimensionElement, value: unknown): string {
  const { name, alternateKey, fields } = dimension;
  const parts = alternateKey.length === 1 ? [String(value)] : String(value).split(/\s*,\s*/);
  const fits = (field: string, index: number): boolean =>
    fields[field] === "string" || toInteger(parts[index]) !== undefined;
  if (typeof value !== "string" || parts.length !== alternateKey.length || !alternateKey.every(fits)) {
    const alternative = alternateKey.length > 0 ? `, or give its ${alternateKey.join()}` : "";
    throw new UserError(`${name} must be a whole number below 2^53, not ${quote(value)}.`, {
      hint: `Write one number, or several as 1..5^9${alternative}.`,
    });
  }
  return alternateKey.map((field, index) => fieldText(`${name}.${field}`, fields[field], parts[index])).join(" AND ");
}
