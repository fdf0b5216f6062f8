export type DimensionValue = string | number;

/** Values of dimensions, such as `{ instrument: "HSC", visit: 1228, detector: 40 }`. */
export type DataId = Readonly<Record<string, DimensionValue>>;

/** As it is typed on the command line: `instrument=HSC visit=1228`. */
export function formatDataId(dataId: DataId): string {
  const pairs = Object.entries(dataId).map(([name, value]) => `${name}=${value}`);
  return pairs.length > 0 ? pairs.join(" ") : "(no dimensions)";
}
