import { type DimensionElement, fieldOfDimension } from "../dimensions/element.ts";
import type { DimensionRecord, FieldValue } from "../dimensions/record.ts";
import { boundsOf, timespanOf } from "../dimensions/timespan.ts";
import type { SqlValue } from "./connection.ts";

// A row has the columns of `recordColumns`, in that order.

const scalarFields = (element: DimensionElement): string[] => [
  ...element.keys.map((key) => fieldOfDimension(element, key)),
  ...element.implies,
  ...Object.keys(element.fields),
];

export function recordToRow(element: DimensionElement, record: DimensionRecord, regionId: number): SqlValue[] {
  const row = scalarFields(element).map((field) => {
    const value = record[field] ?? null;
    return typeof value === "boolean" ? Number(value) : (value as SqlValue);
  });
  if (element.hasTimespan) row.push(...(record.timespan ? boundsOf(record.timespan) : [null, null]));
  if (element.spatialFamily) row.push(...(record.region ? [JSON.stringify(record.region), regionId] : [null, null]));
  return row;
}

export function rowsToRecords(element: DimensionElement, rows: readonly (readonly SqlValue[])[]): DimensionRecord[] {
  const fields = scalarFields(element);
  const isBoolean = fields.map((field) => element.fields[field] === "boolean");
  return rows.map((row) => {
    const record: Record<string, FieldValue> = {};
    let column = 0;
    for (; column < fields.length; column++) {
      record[fields[column]] = isBoolean[column] && row[column] !== null ? row[column] === 1 : row[column];
    }
    if (element.hasTimespan) {
      const [begin, end] = [row[column++], row[column++]];
      record.timespan = begin === null ? null : timespanOf([begin as number, end as number]);
    }
    if (element.spatialFamily) record.region = row[column] === null ? null : JSON.parse(row[column] as string);
    return Object.freeze(record);
  });
}
