import { sql } from "kysely";
import type { DataId, DimensionValue } from "../dimensions/data-id.ts";
import type { DimensionElement } from "../dimensions/element.ts";
import { type DimensionGroup, keyOf } from "../dimensions/group.ts";
import { dataIdOfRecord } from "../dimensions/normalize-record.ts";
import type { DimensionRecord } from "../dimensions/record.ts";
import type { Universe } from "../dimensions/universe.ts";
import type { Database } from "./database.ts";
import { rowsToRecords } from "./record-rows.ts";
import { recordColumns, SQL_TYPE } from "./schema.ts";
import { dimensionColumn, recordTable } from "./tables.ts";

/** Dimension records, fetched in bulk as they are first needed. */
export class RecordCache {
  /** By element, then by key. Null says that there is no such record. */
  readonly #records = new Map<DimensionElement, Map<string, DimensionRecord | null>>();
  readonly #governorValues = new Map<DimensionElement, DimensionValue[]>();

  constructor(
    private readonly db: Database,
    private readonly universe: Universe,
  ) {}

  /** The record of `element` for each data ID, or null. */
  async lookUp(element: DimensionElement, dataIds: readonly DataId[]): Promise<(DimensionRecord | null)[]> {
    const known = this.#known(element);
    const keys = keysOf(element.keys, dataIds);
    const unknown = new Map<string, DataId>();
    for (const [index, key] of keys.entries()) if (!known.has(key)) unknown.set(key, dataIds[index]);
    if (unknown.size > 0) {
      const found = await this.#fetch(element, [...unknown.values()]);
      for (const key of unknown.keys()) known.set(key, null);
      for (const record of found) this.remember(element, record);
    }
    return keys.map((key) => known.get(key) ?? null);
  }

  remember(element: DimensionElement, record: DimensionRecord): void {
    this.#known(element).set(keyOf(element.keys, dataIdOfRecord(element, record)), record);
    this.#governorValues.delete(element);
  }

  /** Adds to each data ID the values that its records imply. */
  async addImplied(group: DimensionGroup, dataIds: readonly Record<string, DimensionValue>[]): Promise<void> {
    for (const element of group.elements.toReversed()) {
      if (element.implies.length === 0) continue;
      const records = await this.lookUp(element, dataIds);
      for (const name of element.implies) {
        for (let index = 0; index < dataIds.length; index++) {
          const value = records[index]?.[name];
          if (value != null) dataIds[index][name] ??= value as DimensionValue;
        }
      }
    }
  }

  /** Every value of a governor, such as the repo's instruments. */
  async governorValues(element: DimensionElement): Promise<readonly DimensionValue[]> {
    let values = this.#governorValues.get(element);
    if (!values) {
      const column = sql.id(dimensionColumn(element.name));
      const rows = await this.db.arrays(sql`select ${column} from ${sql.id(recordTable(element))} order by 1`);
      values = rows.map(([value]) => value as DimensionValue);
      this.#governorValues.set(element, values);
    }
    return values;
  }

  #known(element: DimensionElement): Map<string, DimensionRecord | null> {
    const known = this.#records.get(element) ?? new Map();
    this.#records.set(element, known);
    return known;
  }

  /** Each key is matched by itself, which may fetch more than was asked for, but in one indexed query. */
  async #fetch(element: DimensionElement, dataIds: readonly DataId[]): Promise<DimensionRecord[]> {
    const tests = element.keys.map((key) => {
      const values = [...new Set(dataIds.map((dataId) => dataId[key] ?? null))];
      const type = SQL_TYPE[this.universe.element(key).keyType ?? "string"];
      return sql`${sql.id(dimensionColumn(key))} in ${this.db.dialect.list(values, type)}`;
    });
    const columns = Object.keys(recordColumns(this.universe, element)).map((column) => sql.id(column));
    const table = sql.id(recordTable(element));
    const query = sql`select ${sql.join(columns)} from ${table} where ${sql.join(tests, sql` and `)}`;
    return rowsToRecords(element, await this.db.arrays(query));
  }
}

/** Neighbours in a sorted list mostly share a key, which then need not be spelt again. */
function keysOf(dimensions: readonly string[], dataIds: readonly DataId[]): string[] {
  let previous: DataId | undefined;
  let key = "";
  return dataIds.map((dataId) => {
    if (!previous || dimensions.some((name) => previous?.[name] !== dataId[name])) key = keyOf(dimensions, dataId);
    previous = dataId;
    return key;
  });
}
