import type { DataId, DimensionValue } from "./data-id.ts";
import { type DimensionElement, isHtm } from "./element.ts";

/** Text that is equal for data IDs that agree on `dimensions`. The registry stores it. */
export function keyOf(dimensions: readonly string[], dataId: DataId): string {
  return JSON.stringify(dimensions.map((name) => dataId[name]));
}

/** A set of dimensions with all that they require and imply, in the universe's order. */
export class DimensionGroup {
  readonly names: readonly string[];
  /** Those that identify a data ID. */
  readonly required: readonly string[];
  /** Those that follow from the required ones. */
  readonly implied: readonly string[];
  /** The finest element of each spatial family. */
  readonly spatial: ReadonlyMap<string, DimensionElement>;
  /** The finest element whose records have a time span. */
  readonly temporal: DimensionElement | undefined;

  /** `elements` are the dimensions, and the relations among them. */
  constructor(readonly elements: readonly DimensionElement[]) {
    const dimensions = elements.filter((element) => element.keyType);
    const implied = new Set(dimensions.flatMap((element) => element.implies));
    this.names = dimensions.map((element) => element.name);
    this.required = this.names.filter((name) => !implied.has(name));
    this.implied = this.names.filter((name) => implied.has(name));
    // An element is declared after those it builds on, so the last of a kind is the finest.
    const withRegions = elements.filter((element) => element.spatialFamily);
    this.spatial = new Map(withRegions.map((element) => [element.spatialFamily ?? "", element]));
    this.temporal = elements.findLast((element) => element.hasTimespan);
  }

  /** The elements whose records the registry holds. */
  get storedElements(): DimensionElement[] {
    return this.elements.filter((element) => !isHtm(element));
  }

  has(name: string): boolean {
    return this.names.includes(name);
  }

  key(dataId: DataId): string {
    return keyOf(this.required, dataId);
  }

  /** The values that `dataId` has for this group's dimensions. */
  project(dataId: DataId): DataId {
    return pickValues(this.names, dataId);
  }
}

export function pickValues(dimensions: readonly string[], dataId: DataId): Record<string, DimensionValue> {
  const picked: Record<string, DimensionValue> = {};
  for (const name of dimensions) if (dataId[name] !== undefined) picked[name] = dataId[name];
  return picked;
}
