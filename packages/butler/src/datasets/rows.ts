import { groupBy } from "@skyloom/base";
import { sql } from "kysely";
import type { DataId, DimensionValue } from "../dimensions/data-id.ts";
import type { Sql } from "../query/plan/term-sql.ts";
import type { TypeEntry } from "../registry/catalog.ts";
import type { SqlValue } from "../registry/connection.ts";
import type { Session } from "../registry/session.ts";
import type { DatasetRef, TombstoneRef } from "./dataset.ts";

/** A row of the table `dataset`, in the order of `DATASET_COLUMNS`. A tombstone has no location. */
export type DatasetRow = [
  id: number,
  dataKey: string,
  runId: number,
  location: string | null,
  sha256: string | null,
  size: number | null,
  quantumKey: string | null,
  ...more: SqlValue[],
];

export const DATASET_COLUMNS = ["id", "data_key", "run_id", "location", "sha256", "size", "quantum_key"] as const;

export const datasetColumns = (): Sql[] => DATASET_COLUMNS.map((column) => sql.id("dataset", column));

export const idOf = (row: DatasetRow): number => row[0];
export const dataKeyOf = (row: DatasetRow): string => row[1];
export const runIdOf = (row: DatasetRow): number => row[2];
export const isTombstone = (row: DatasetRow): boolean => row[3] === null;

async function dataIdsOf(session: Session, type: TypeEntry, rows: readonly DatasetRow[]): Promise<DataId[]> {
  const { dimensions } = type;
  const allValues: DimensionValue[][] = JSON.parse(`[${rows.map(dataKeyOf).join()}]`);
  const dataIds = allValues.map((values) => {
    const dataId: Record<string, DimensionValue> = {};
    for (let index = 0; index < dimensions.length; index++) dataId[dimensions[index]] = values[index];
    return dataId;
  });
  await session.records.addImplied(type.group, dataIds);
  return dataIds;
}

/** None of the rows may be a tombstone. */
export async function toDatasets(
  session: Session,
  type: TypeEntry,
  rows: readonly DatasetRow[],
): Promise<DatasetRef[]> {
  const { catalog, datastore } = session;
  const dataIds = await dataIdsOf(session, type, rows);
  return rows.map(([id, , runId, location, sha256, size, quantumKey], index) => ({
    id,
    datasetType: type.name,
    dataId: dataIds[index],
    run: catalog.collectionName(runId),
    path: datastore.pathOf(location as string),
    location: location as string,
    sha256: sha256 as string,
    size: size as number,
    quantumKey: quantumKey ?? undefined,
  }));
}

export async function toTombstones(
  session: Session,
  type: TypeEntry,
  rows: readonly DatasetRow[],
): Promise<TombstoneRef[]> {
  const dataIds = await dataIdsOf(session, type, rows);
  return rows.map(([, , runId, , , , quantumKey], index) => ({
    datasetType: type.name,
    dataId: dataIds[index],
    run: session.catalog.collectionName(runId),
    quantumKey: quantumKey ?? undefined,
  }));
}

/** The datasets, of any type and run, whose rows pass `test`. */
export async function selectDatasets(session: Session, test: Sql): Promise<DatasetRef[]> {
  const query = sql`select ${sql.join(datasetColumns())}, type_id from dataset where location is not null and ${test} order by id`;
  const rowsByType = groupBy((await session.db.arrays(query)) as DatasetRow[], (row) => row.at(-1));
  const lists = [];
  for (const type of session.catalog.types.values()) {
    const rows = rowsByType.get(type.id);
    if (rows) lists.push(await toDatasets(session, type, rows));
  }
  return lists.flat();
}

export function datasetsMadeBy(session: Session, quantumKeys: Iterable<string>): Promise<DatasetRef[]> {
  return selectDatasets(session, sql`quantum_key in ${session.db.texts(quantumKeys)}`);
}
