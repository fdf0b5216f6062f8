import { isMapping, suggest, UserError } from "@skyloom/base";
import type { DataId, DimensionValue } from "./data-id.ts";
import { type DimensionElement, type FieldType, fieldOfDimension, recordFields } from "./element.ts";
import type { DimensionRecord, FieldValue, SkyPolygon, Timespan } from "./record.ts";
import type { Universe } from "./universe.ts";
import { isStorableText, quote, toDimensionValue, toInteger } from "./values.ts";

/** The dimension values that a record holds: its keys, and those it implies where they are known. */
export function dataIdOfRecord(element: DimensionElement, record: DimensionRecord): DataId {
  const dataId: Record<string, DimensionValue> = {};
  for (const name of [...element.keys, ...element.implies]) {
    const value = record[fieldOfDimension(element, name)];
    if (value != null) dataId[name] = value as DimensionValue;
  }
  return dataId;
}

/** The record that holds only the keys in `dataId`. */
export function bareRecord(element: DimensionElement, dataId: DataId): DimensionRecord {
  return Object.fromEntries(element.keys.map((name) => [fieldOfDimension(element, name), dataId[name]]));
}

/** The fields that `given` sets, checked and in their declared types. */
export function normalizeRecord(universe: Universe, element: DimensionElement, given: unknown): DimensionRecord {
  if (!isMapping(given)) throw new UserError(`a record of ${element.name} must be a mapping, not ${quote(given)}.`);
  const record: Record<string, FieldValue> = {};
  for (const [field, value] of Object.entries(given)) {
    if (value !== undefined) record[field] = normalizeField(universe, element, field, value);
  }
  const missing = element.keys.map((key) => fieldOfDimension(element, key)).find((field) => record[field] == null);
  if (missing) throw new UserError(`the ${element.name} record ${quote(record)} has no "${missing}".`);
  return record;
}

function normalizeField(universe: Universe, element: DimensionElement, field: string, value: unknown): FieldValue {
  const label = `${element.name}.${field}`;
  if (Object.hasOwn(element.fields, field))
    return value === null ? null : toScalar(label, element.fields[field], value);
  const dimension = [...element.keys, ...element.implies].find((name) => fieldOfDimension(element, name) === field);
  if (dimension) return value === null ? null : toDimensionValue(universe.element(dimension), value);
  if (field === "timespan" && element.hasTimespan) return value === null ? null : toTimespan(label, value);
  if (field === "region" && element.spatialFamily) return value === null ? null : toCorners(label, value);
  throw new UserError(`${element.name} has no field "${field}".`, { hint: suggest(field, recordFields(element)) });
}

function toScalar(label: string, type: FieldType, value: unknown): FieldValue {
  // SQLite has no NaN, so an unknown number is null in both registries.
  if (typeof value === "number" && !Number.isFinite(value)) return null;
  if (type === "integer" && toInteger(value) !== undefined) return toInteger(value) ?? null;
  if (type === "float" && typeof value === "number") return value + 0;
  if (type === "boolean" && typeof value === "boolean") return value;
  if (type === "string" && typeof value === "number") return String(value);
  if (type === "string" && typeof value === "string" && isStorableText(value)) return value;
  throw new UserError(`${label} must be of type ${type}, not ${quote(value)}.`);
}

export function toTimespan(label: string, value: unknown): Timespan {
  const { beginMjdTai = null, endMjdTai = null, ...others } = isMapping(value) ? value : { value };
  const isBound = (bound: unknown): bound is number | null => bound === null || Number.isFinite(bound);
  if (!isBound(beginMjdTai) || !isBound(endMjdTai) || Object.keys(others).length > 0) {
    throw new UserError(`${label} must be { beginMjdTai, endMjdTai }, each a number or null, not ${quote(value)}.`);
  }
  if (beginMjdTai !== null && endMjdTai !== null && endMjdTai < beginMjdTai) {
    throw new UserError(`${label} ends (MJD ${endMjdTai}) before it begins (MJD ${beginMjdTai}).`);
  }
  return { beginMjdTai, endMjdTai };
}

function toCorners(label: string, value: unknown): SkyPolygon {
  const isCorner = (corner: unknown): boolean =>
    Array.isArray(corner) && corner.length === 2 && corner.every(Number.isFinite) && Math.abs(corner[1]) <= 90;
  if (Array.isArray(value) && value.length >= 3 && value.every(isCorner)) {
    return value.map(([raDeg, decDeg]) => [raDeg + 0, decDeg + 0]);
  }
  throw new UserError(`${label} must be three or more corners, each [raDeg, decDeg], not ${quote(value)}.`);
}
