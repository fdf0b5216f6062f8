import { groupBy, UserError } from "@skyloom/base";
import { sql } from "kysely";
import { registerCollection } from "../collections/chains.ts";
import { type DataId, type DimensionValue, formatDataId } from "../dimensions/data-id.ts";
import type { RecordSet } from "../dimensions/record.ts";
import type { Universe } from "../dimensions/universe.ts";
import { toDimensionValue } from "../dimensions/values.ts";
import type { QuantumRecord } from "../provenance/quantum.ts";
import { insertQuanta } from "../provenance/store.ts";
import type { Sql } from "../query/plan/term-sql.ts";
import type { CollectionEntry, TypeEntry } from "../registry/catalog.ts";
import { insertRecords, requireRecords } from "../registry/insert-records.ts";
import type { Session } from "../registry/session.ts";
import { dimensionColumn } from "../registry/tables.ts";
import type { DatasetType, NewDataset, Tombstone } from "./dataset.ts";
import { DATASET_COLUMNS } from "./rows.ts";

/** What one transaction enters in a run. */
export interface Batch {
  readonly run: string;
  readonly records?: RecordSet;
  readonly datasets?: readonly NewDataset[];
  readonly tombstones?: readonly Tombstone[];
  readonly quanta?: readonly QuantumRecord[];
}

type Entry = Tombstone & Partial<NewDataset>;

export async function commitBatch(session: Session, batch: Batch): Promise<void> {
  const { records, datasets = [], tombstones = [], quanta = [] } = batch;
  if (records) await insertRecords(session, records);
  const run = await registerCollection(session, batch.run, "run");
  const marks = tombstones.map(({ datasetType, dataId, quantumKey }): Entry => ({ datasetType, dataId, quantumKey }));
  secureFiles(session, datasets);
  for (const [name, entries] of groupBy([...datasets, ...marks], (entry) => entry.datasetType)) {
    await insertEntries(session, session.catalog.type(name), run, entries);
  }
  await insertQuanta(session, quanta);
}

/** Files are deleted only under the write lock, which is held here. So no row is ever committed without its file. */
export function secureFiles({ datastore }: Session, datasets: readonly NewDataset[]): void {
  const lost = datasets.find((dataset) => !datastore.has(dataset));
  if (lost) {
    throw new UserError("this file was deleted or changed before its dataset was registered.", {
      where: datastore.pathOf(lost.location),
      hint: "Run the same command again.",
    });
  }
  datastore.flushFolders(datasets.filter(({ id }) => id === undefined).map(({ location }) => location));
}

/** The required values of a data ID that must already be whole, in their own types. */
export function requiredValues(universe: Universe, type: DatasetType, dataId: DataId): DataId {
  const values: Record<string, DimensionValue> = {};
  for (const name of type.dimensions) {
    if (dataId[name] === undefined) {
      throw new UserError(`${type.name} needs a value for ${name}, which ${formatDataId(dataId)} lacks.`);
    }
    values[name] = toDimensionValue(universe.element(name), dataId[name]);
  }
  return values;
}

async function insertEntries(
  session: Session,
  type: TypeEntry,
  run: CollectionEntry,
  entries: readonly Entry[],
): Promise<void> {
  const { db, universe } = session;
  const dataIds = entries.map(({ dataId }) => requiredValues(universe, type, dataId));
  const keys = dataIds.map((dataId) => type.group.key(dataId));
  await requireRecords(session, type.group, dataIds);

  const known = await contentsInRun(session, type, run, keys);
  const firstId = await db.takeIds(entries.length);
  const rows = [];
  for (const [index, { location = null, sha256 = null, size = null, quantumKey = null }] of entries.entries()) {
    const key = keys[index];
    if (known.get(key) === sha256) continue;
    if (known.has(key)) {
      throw new UserError(
        `the run "${run.name}" already has another ${type.name} for ${formatDataId(dataIds[index])}.`,
        {
          hint: "A dataset never changes. Put the new one in a new run.",
        },
      );
    }
    known.set(key, sha256);
    rows.push([
      firstId + index,
      key,
      run.id,
      location,
      sha256,
      size,
      quantumKey,
      type.id,
      ...Object.values(dataIds[index]),
    ]);
  }
  await db.insert("dataset", [...DATASET_COLUMNS, "type_id", ...type.dimensions.map(dimensionColumn)], rows);
}

/** The SHA-256 of each of these data IDs that the run has; null for a tombstone. */
async function contentsInRun(
  { db }: Session,
  type: TypeEntry,
  run: CollectionEntry,
  keys: readonly string[],
): Promise<Map<string, string | null>> {
  const inRun = (keyTest: Sql): Sql =>
    sql`select data_key, sha256 from dataset where type_id = ${type.id} and run_id = ${run.id} and data_key ${keyTest}`;
  const rows = await (keys.length === 1
    ? db.prepared("in run", [type.id, run.id, keys[0]], () => inRun(sql`= ${keys[0]}`))
    : db.arrays(inRun(sql`in ${db.texts(keys)}`)));
  return new Map(rows as [string, string | null][]);
}
