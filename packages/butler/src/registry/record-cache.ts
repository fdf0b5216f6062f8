import { type RawBuilder, sql } from "kysely";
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
    for (let index = 0; index < keys.length; index++)
      if (!known.has(keys[index])) unknown.set(keys[index], dataIds[index]);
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
    const { db, universe } = this;
    const valueLists = element.keys.map((key) => [...new Set(dataIds.map((dataId) => dataId[key] ?? null))]);
    const build = (): RawBuilder<unknown> => {
      const tests = element.keys.map((key, index) => {
        const [column, values] = [sql.id(dimensionColumn(key)), valueLists[index]];
        if (values.length === 1) return sql`${column} = ${values[0]}`;
        return sql`${column} in ${db.dialect.list(values, SQL_TYPE[universe.element(key).keyType ?? "string"])}`;
      });
      const columns = Object.keys(recordColumns(universe, element)).map((column) => sql.id(column));
      return sql`select ${sql.join(columns)} from ${sql.id(recordTable(element))} where ${sql.join(tests, sql` and `)}`;
    };
    const rows = await (dataIds.length === 1
      ? db.prepared(`record ${element.name}`, valueLists.flat(), build)
      : db.arrays(build()));
    return rowsToRecords(element, rows);
  }
}

/** Neighbours in a sorted list mostly share a key, which then need not be spelt again. */
function keysOf(dimensions: readonly string[], dataIds: readonly DataId[]): string[] {
  const keys: string[] = [];
  for (let index = 0; index < dataIds.length; index++) {
    const isRepeat = index > 0 && agreeOn(dimensions, dataIds[index - 1], dataIds[index]);
    keys.push(isRepeat ? keys[index - 1] : keyOf(dimensions, dataIds[index]));
  }
  return keys;
}

function agreeOn(dimensions: readonly string[], a: DataId, b: DataId): boolean {
  for (const name of dimensions) if (a[name] !== b[name]) return false;
  return true;
}
