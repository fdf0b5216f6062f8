export type KeyType = "integer" | "string";
export type FieldType = KeyType | "float" | "boolean";

/** A dimension, or a relation between dimensions. It is plain data, and the registry stores it as JSON. */
export interface DimensionElement {
  readonly name: string;
  readonly doc: string;
  /** The type of a dimension's values. A relation has none. */
  readonly keyType?: KeyType;
  /** The dimensions that identify a record: all that it requires, then itself. */
  readonly keys: readonly string[];
  readonly implies: readonly string[];
  readonly fields: Readonly<Record<string, FieldType>>;
  readonly aliases: readonly string[];
  readonly alternateKey: readonly string[];
  readonly isGovernor: boolean;
  readonly isIndexed: boolean;
  readonly hasTimespan: boolean;
  /** Whether it restricts every query that has all its keys. */
  readonly alwaysJoin: boolean;
  readonly spatialFamily?: string;
  /** Set for HTM pixels, whose records are computed, not stored. */
  readonly htmLevel?: number;
}

export const isHtm = (element: DimensionElement): boolean => element.htmLevel !== undefined;

export const hasStoredRegion = (element: DimensionElement): boolean =>
  element.spatialFamily !== undefined && !isHtm(element);

/** The field of `element`'s records that holds the value of `dimension`. */
export function fieldOfDimension(element: DimensionElement, dimension: string): string {
  if (dimension !== element.name) return dimension;
  return element.keyType === "string" ? "name" : "id";
}

/** Every field of a record, in order. */
export function recordFields(element: DimensionElement): string[] {
  return [
    ...element.keys.map((key) => fieldOfDimension(element, key)),
    ...element.implies,
    ...Object.keys(element.fields),
    ...(element.hasTimespan ? ["timespan"] : []),
    ...(element.spatialFamily ? ["region"] : []),
  ];
}

/** Whether a record holds nothing but its keys, so that naming a value is as good as declaring it. */
export const isBare = (element: DimensionElement): boolean => recordFields(element).length === element.keys.length;
