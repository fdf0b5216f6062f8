import { canonicalText, UserError } from "@skyloom/base";
import { sql } from "kysely";
import { type DataId, formatDataId } from "../dimensions/data-id.ts";
import { type DimensionElement, isBare, isHtm, recordFields } from "../dimensions/element.ts";
import { type DimensionGroup, keyOf, pickValues } from "../dimensions/group.ts";
import { bareRecord, dataIdOfRecord, normalizeRecord } from "../dimensions/normalize-record.ts";
import type { DimensionRecord, RecordSet } from "../dimensions/record.ts";
import { quote } from "../dimensions/values.ts";
import { indexPixels, toPolygon } from "../query/regions.ts";
import { recordToRow } from "./record-rows.ts";
import { recordColumns } from "./schema.ts";
import type { Session } from "./session.ts";
import { dimensionColumn, recordTable, skyIndexTable } from "./tables.ts";

/** What to do when a field is given another value than the one that the repo has. */
type RecordConflict = "replace" | "refuse";

type Pending = Map<DimensionElement, Map<string, DimensionRecord>>;

/** Adds records or merges them into those that exist, and makes the parents that they name. Counts the changes. */
export async function insertRecords(
  session: Session,
  given: RecordSet,
  onConflict: RecordConflict = "replace",
): Promise<number> {
  const { universe } = session;
  const pending: Pending = new Map(universe.elements.map((element) => [element, new Map()]));
  for (const [name, records] of Object.entries(given)) {
    const element = universe.element(name);
    if (isHtm(element)) continue;
    for (const record of records) addPending(pending, element, normalizeRecord(universe, element, record), onConflict);
  }
  let changed = 0;
  for (const element of universe.elements.toReversed()) {
    const records = [...(pending.get(element)?.values() ?? [])];
    if (records.length === 0) continue;
    const dataIds = records.map((record) => dataIdOfRecord(element, record));
    for (const name of [...element.keys, ...element.implies].filter((other) => other !== element.name)) {
      const parent = universe.element(name);
      for (const dataId of dataIds)
        if (name in dataId) addPending(pending, parent, bareRecord(parent, dataId), onConflict);
    }
    const existing = await session.records.lookUp(element, dataIds);
    const merged = records.map((record, index) => mergeRecord(element, existing[index], record, onConflict));
    const fresh = merged.filter((record, index) => record !== existing[index]);
    const replacedIds = dataIds.filter((_, index) => existing[index] && merged[index] !== existing[index]);
    await deleteRecords(session, element, replacedIds);
    await writeRecords(session, element, fresh);
    changed += fresh.length;
  }
  if (changed > 0) await session.noteRecordChange();
  return changed;
}

/** Checks that the data IDs' records exist. One that would hold nothing but its key is made. */
export async function requireRecords(
  session: Session,
  group: DimensionGroup,
  dataIds: readonly DataId[],
): Promise<void> {
  for (const element of group.storedElements.filter(({ name }) => group.required.includes(name))) {
    const records = await session.records.lookUp(element, dataIds);
    const missing = dataIds.filter((_, index) => !records[index]);
    if (missing.length === 0) continue;
    if (!isBare(element)) {
      throw new UserError(
        `this repo has no ${element.name} with ${formatDataId(pickValues(element.keys, missing[0]))}.`,
        {
          hint: "Check the data ID, or add the record first, by an ingest or with insertRecords.",
        },
      );
    }
    await insertRecords(session, { [element.name]: missing.map((dataId) => bareRecord(element, dataId)) });
  }
}

function addPending(
  pending: Pending,
  element: DimensionElement,
  record: DimensionRecord,
  onConflict: RecordConflict,
): void {
  const records = pending.get(element);
  const key = keyOf(element.keys, dataIdOfRecord(element, record));
  const earlier = records?.get(key);
  records?.set(key, earlier ? mergeRecord(element, earlier, record, onConflict) : record);
}

/** Gives `existing` itself if nothing changes. */
function mergeRecord(
  element: DimensionElement,
  existing: DimensionRecord | null,
  given: DimensionRecord,
  onConflict: RecordConflict,
): DimensionRecord {
  if (!existing) return Object.fromEntries(recordFields(element).map((field) => [field, given[field] ?? null]));
  const differing = Object.keys(given).filter(
    (field) => given[field] !== existing[field] && canonicalText(given[field]) !== canonicalText(existing[field]),
  );
  const changes = onConflict === "replace" ? differing : differing.filter((field) => given[field] !== null);
  const clash = onConflict === "refuse" ? changes.find((field) => existing[field] != null) : undefined;
  if (clash) {
    const dataId = formatDataId(pickValues(element.keys, dataIdOfRecord(element, given)));
    const values = `already ${quote(existing[clash])}, and cannot also be ${quote(given[clash])}`;
    throw new UserError(`${element.name}.${clash} for ${dataId} is ${values}.`, { hint: "Correct one of the two." });
  }
  return changes.length === 0
    ? existing
    : { ...existing, ...Object.fromEntries(changes.map((field) => [field, given[field]])) };
}

async function deleteRecords({ db }: Session, element: DimensionElement, dataIds: readonly DataId[]): Promise<void> {
  const regionIds: number[] = [];
  for (const dataId of dataIds) {
    const tests = element.keys.map((key) => sql`${sql.id(dimensionColumn(key))} = ${dataId[key]}`);
    const [[regionId]] = await db.arrays(sql`
      delete from ${sql.id(recordTable(element))} where ${sql.join(tests, sql` and `)}
      returning ${element.spatialFamily ? sql`region_id` : sql`null`}`);
    if (regionId !== null) regionIds.push(regionId as number);
  }
  if (regionIds.length === 0) return;
  await db.run(sql`delete from ${sql.id(skyIndexTable(element))} where region_id in ${db.ids(regionIds)}`);
}

async function writeRecords(
  session: Session,
  element: DimensionElement,
  records: readonly DimensionRecord[],
): Promise<void> {
  const { db, universe } = session;
  const hasRegions = records.some((record) => record.region);
  const firstId = hasRegions ? await db.takeIds(records.length) : 0;
  const rows = records.map((record, index) => recordToRow(element, record, firstId + index));
  await db.insert(recordTable(element), Object.keys(recordColumns(universe, element)), rows);
  for (const record of records) session.records.remember(element, Object.freeze(record));
  if (!hasRegions) return;
  const pixelRows = records.flatMap(({ region }, index) =>
    region ? indexPixels(toPolygon(region)).map((pixel) => [pixel, firstId + index]) : [],
  );
  await db.insert(skyIndexTable(element), ["pixel", "region_id"], pixelRows);
}
