export type DimensionValue = string | number;

/** Values of dimensions, such as `{ instrument: "HSC", visit: 1228, detector: 40 }`. */
export type DataId = Readonly<Record<string, DimensionValue>>;
