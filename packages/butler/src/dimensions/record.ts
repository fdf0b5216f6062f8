import type { DataId } from "./data-id.ts";

/** A half-open span of time, in MJD on the TAI scale. `null` is unbounded. */
export interface Timespan {
  readonly beginMjdTai: number | null;
  readonly endMjdTai: number | null;
}

/** A convex polygon on the sky: its corners as `[raDeg, decDeg]`, in order around it. */
export type SkyPolygon = readonly (readonly [raDeg: number, decDeg: number])[];

export type FieldValue = string | number | boolean | null | Timespan | SkyPolygon;

/**
 * What is known of one value of a dimension, as in Rubin's Butler: the dimensions that it requires and implies, its
 * own key (`id` or `name`), and its fields. A field that was not given is `null`.
 */
export interface DimensionRecord {
  readonly timespan?: Timespan | null;
  readonly region?: SkyPolygon | null;
  readonly [field: string]: FieldValue | undefined;
}

/** Records by the name of their dimension or relation. */
export type RecordSet = Readonly<Record<string, readonly DimensionRecord[]>>;

/** A data ID with its implied values, and the records of its dimensions and relations. */
export interface ExpandedDataId {
  readonly dataId: DataId;
  readonly records: Readonly<Record<string, DimensionRecord>>;
}
