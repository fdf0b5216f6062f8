import {
  type DataId,
  type DimensionElement,
  type DimensionGroup,
  type DimensionRecord,
  type DimensionValue,
  fieldOfDimension,
} from "@skyloom/butler";
import type { Records } from "@skyloom/task";
import { DataIdMap } from "./data-id-map.ts";

/** The dimension that numbers the passes of a task that repeats. */
export const CYCLE = "cycle";

export function dataIdOfRecord(element: DimensionElement, record: DimensionRecord): DataId {
  return Object.fromEntries(element.keys.map((key) => [key, record[fieldOfDimension(element, key)] as DimensionValue]));
}

/** Dimension records in memory, read a table at a time. Data IDs that share a record get the same object. */
export class RecordIndex {
  readonly #tables = new Map<string, DataIdMap<DimensionRecord>>();

  constructor(private readonly read: (element: DimensionElement) => Promise<readonly DimensionRecord[]>) {}

  /** Call this before asking about the group's data IDs. */
  async load(group: DimensionGroup): Promise<void> {
    for (const element of group.storedElements) {
      if (this.#tables.has(element.name)) continue;
      const table = new DataIdMap<DimensionRecord>(element.keys);
      for (const record of await this.read(element)) table.set(dataIdOfRecord(element, record), record);
      this.#tables.set(element.name, table);
    }
  }

  /** Takes in records that the registry has gained or changed. */
  async reload(element: DimensionElement): Promise<void> {
    const table = this.#tables.get(element.name);
    if (!table) return;
    for (const record of await this.read(element)) table.set(dataIdOfRecord(element, record), record);
  }

  find(element: string, dataId: DataId): DimensionRecord | undefined {
    // A cycle is planned before the registry has heard of it.
    if (element === CYCLE) return { id: dataId[CYCLE] };
    return this.#tables.get(element)?.get(dataId);
  }

  recordsOf(group: DimensionGroup, dataId: DataId): Records {
    const records: Record<string, DimensionRecord> = {};
    for (const { name } of group.elements) {
      const record = this.find(name, dataId);
      if (record) records[name] = record;
    }
    return records;
  }

  /** The data ID with its implied values; or the name of a dimension whose value has no record. */
  expand(group: DimensionGroup, dataId: DataId): DataId | string {
    const values: Record<string, DimensionValue> = { ...dataId };
    for (const element of group.storedElements.toReversed()) {
      if (!element.keyType) continue;
      const record = this.find(element.name, values);
      if (!record) return element.name;
      for (const name of element.implies) values[name] = record[name] as DimensionValue;
    }
    return group.project(values);
  }
}
