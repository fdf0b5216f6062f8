import { UserError } from "@skyloom/base";

export const ARRAY_OF_TYPE = {
  float64: Float64Array,
  float32: Float32Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  flag: Uint8Array,
} as const;

export type NumericType = keyof typeof ARRAY_OF_TYPE;
export type ColumnType = NumericType | "string";

export type NumberArray =
  | Float64Array
  | Float32Array
  | Int8Array
  | Int16Array
  | Int32Array
  | Uint8Array
  | Uint16Array
  | Uint32Array;
export type NumericArray = NumberArray | BigInt64Array | BigUint64Array;

/** A typed array, strings, or one typed array for each row when the rows differ in length. */
export type ColumnData = NumericArray | readonly string[] | readonly NumericArray[];

/** What a column holds, apart from its values. */
export interface Field {
  readonly name: string;
  readonly type: ColumnType;
  /** Empty when there is none. */
  readonly unit: string;
  readonly doc: string;
  /** Values in each row, stored row after row: 1 for a plain column. */
  readonly width: number | "variable";
}

export interface Column extends Field {
  readonly data: ColumnData;
}

/** Plain arrays of numbers, bigints and booleans become `float64`, `int64` and `flag` columns. */
type ColumnValues = ColumnData | readonly number[] | readonly bigint[] | readonly boolean[];

export interface ColumnSpec {
  readonly data: ColumnValues;
  readonly unit?: string;
  readonly doc?: string;
  /** Defaults to the type of `data`. A Uint8Array is `uint8` unless this says `flag`. */
  readonly type?: ColumnType;
  readonly width?: number | "variable";
}

export type ColumnInput = ColumnValues | ColumnSpec;

export const isWideInteger = (type: ColumnType): boolean => type === "int64" || type === "uint64";

function typeOfValues(values: ColumnValues): ColumnType {
  if (ArrayBuffer.isView(values)) {
    const types = Object.keys(ARRAY_OF_TYPE) as NumericType[];
    return types.find((type) => values instanceof ARRAY_OF_TYPE[type]) ?? "float64";
  }
  const first = values[0];
  if (typeof first === "object" && first !== null) return typeOfValues(first);
  if (typeof first === "bigint") return "int64";
  if (typeof first === "boolean") return "flag";
  return typeof first === "string" ? "string" : "float64";
}

/** `values` as the typed array of `type`; the same array if it already is one. */
export function convertValues(values: ArrayLike<number | bigint | boolean | string>, type: NumericType): NumericArray {
  const ArrayOfType = ARRAY_OF_TYPE[type];
  if (values instanceof ArrayOfType) return values;
  const result = new ArrayOfType(values.length);
  if (result instanceof BigInt64Array || result instanceof BigUint64Array) {
    for (let i = 0; i < values.length; i++) result[i] = BigInt(values[i]);
  } else if (ArrayBuffer.isView(values) && !(values instanceof BigInt64Array || values instanceof BigUint64Array)) {
    result.set(values as NumberArray);
  } else {
    for (let i = 0; i < values.length; i++) result[i] = Number(values[i] ?? Number.NaN);
  }
  return result;
}

function storedData(values: ColumnValues, type: ColumnType, width: Field["width"]): ColumnData {
  if (type === "string") return values as readonly string[];
  if (width === "variable") return (values as readonly NumericArray[]).map((row) => convertValues(row, type));
  return convertValues(values as NumericArray, type);
}

export function makeColumn(name: string, input: ColumnInput): Column {
  const spec: ColumnSpec = "data" in input ? input : { data: input };
  const type = spec.type ?? typeOfValues(spec.data);
  const width = spec.width ?? (ArrayBuffer.isView(spec.data[0]) ? "variable" : 1);
  const data = storedData(spec.data, type, width);
  return Object.freeze({ name, type, unit: spec.unit ?? "", doc: spec.doc ?? "", width, data });
}

/** Entries of `data` that one row takes. */
export const strideOf = ({ width }: Field): number => (width === "variable" ? 1 : width);

export const bytesOf = (array: NumericArray): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** The given rows of a column, in the given order. */
export function takeRows(column: Column, rows: ArrayLike<number>): Column {
  const stride = strideOf(column);
  const length = rows.length * stride;
  const isPlain = column.type === "string" || column.width === "variable";
  const data = isPlain ? new Array(length) : new ARRAY_OF_TYPE[column.type](length);
  const source: ArrayLike<unknown> = column.data;
  const target: { [index: number]: unknown } = data;
  for (let i = 0; i < rows.length; i++) {
    for (let k = 0; k < stride; k++) target[i * stride + k] = source[rows[i] * stride + k];
  }
  return { ...column, data };
}

/** Numeric columns in one type that holds the values of all. */
export function withCommonType(columns: readonly Column[]): readonly Column[] {
  if (columns.every((column) => column.type === columns[0].type)) return columns;
  const type = columns.some((column) => column.type.startsWith("float")) ? "float64" : "int64";
  return columns.map((column) => {
    const converted = makeColumn(column.name, { ...column, type });
    const original = column.data as ArrayLike<bigint>;
    const isWide = isWideInteger(column.type) && column.width !== "variable";
    if (isWide && (converted.data as Float64Array).some((value, i) => BigInt(value) !== original[i])) {
      throw new UserError(`cannot join the tables: column "${column.name}" would lose digits as ${type}.`);
    }
    return converted;
  });
}

/** Columns of one type and width, end to end. */
export function joinRows(columns: readonly Column[]): Column {
  const [first] = columns;
  if (first.type === "string" || first.width === "variable") {
    return { ...first, data: columns.flatMap((column) => column.data as readonly string[]) };
  }
  const data = new ARRAY_OF_TYPE[first.type](columns.reduce((sum, column) => sum + column.data.length, 0));
  const bytes = bytesOf(data);
  let offset = 0;
  for (const column of columns) {
    const part = bytesOf(column.data as NumericArray);
    bytes.set(part, offset);
    offset += part.length;
  }
  return { ...first, data };
}

export type Scalar = number | bigint | boolean | string;
export type Cell = Scalar | Scalar[];

/** One row's value. Flags are booleans, and a vector is a plain array. */
export function cellOf({ data, type, width }: Column, row: number): Cell {
  if (width === 1) return type === "flag" ? data[row] !== 0 : (data[row] as Scalar);
  const values = width === "variable" ? data[row] : data.slice(row * width, (row + 1) * width);
  return Array.from(values as ArrayLike<Scalar>, (value) => (type === "flag" ? value !== 0 : value));
}
