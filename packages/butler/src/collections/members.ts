import { UserError } from "@skyloom/base";
import { sql } from "kysely";
import type { DatasetRef } from "../datasets/dataset.ts";
import { formatDataId } from "../dimensions/data-id.ts";
import { type Bounds, boundsOf } from "../dimensions/timespan.ts";
import type { CollectionEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";
import { registerCollection, requireKind } from "./chains.ts";

/** A dataset's place in a tagged set or a calibration collection. No two of one slot overlap in time. */
export interface Member {
  readonly typeId: number;
  readonly lookupKey: string;
  readonly validity: Bounds;
  readonly datasetId: number;
}

export const slotOf = ({ typeId, lookupKey }: Member): string => `${typeId} ${lookupKey}`;

export async function loadMembers({ db }: Session, collection: CollectionEntry): Promise<Member[]> {
  const rows = await db.rows(
    db.builder.selectFrom("membership").selectAll().where("collection_id", "=", collection.id),
  );
  return rows.map((row) => ({
    typeId: row.type_id,
    lookupKey: row.lookup_key,
    validity: [row.begin_mjd, row.end_mjd],
    datasetId: row.dataset_id,
  }));
}

/** Makes the collection's members `after`, given that they are `before`. Those in both are left alone. */
export async function saveMembers(
  { db }: Session,
  collection: CollectionEntry,
  before: readonly Member[],
  after: readonly Member[],
): Promise<void> {
  const [had, kept] = [new Set(before), new Set(after)];
  for (const { typeId, lookupKey, validity } of before.filter((member) => !kept.has(member))) {
    await db.run(sql`
      delete from membership
      where type_id = ${typeId} and lookup_key = ${lookupKey}
        and collection_id = ${collection.id} and begin_mjd = ${validity[0]}`);
  }
  const added = after.filter((member) => !had.has(member));
  const rows = added.map(({ typeId, lookupKey, validity, datasetId }) => [
    collection.id,
    typeId,
    lookupKey,
    ...validity,
    datasetId,
  ]);
  await db.insert("membership", ["collection_id", "type_id", "lookup_key", "begin_mjd", "end_mjd", "dataset_id"], rows);
}

/** Refuses a dataset that was removed since it was found, or that came from another repo. */
export async function requireRegistered({ db }: Session, datasets: readonly DatasetRef[]): Promise<void> {
  const query = db.builder
    .selectFrom("dataset")
    .select(["id", "sha256"])
    .where("id", "in", db.ids(datasets.map(({ id }) => id)));
  const contents = new Map((await db.rows(query)).map(({ id, sha256 }) => [id, sha256]));
  const stranger = datasets.find(({ id, sha256 }) => contents.get(id) !== sha256);
  if (stranger)
    throw new UserError(`${stranger.datasetType} for ${formatDataId(stranger.dataId)} is not in this repo.`);
}

/** Adds datasets to a tagged set, each in place of any with the same type and data ID. */
export async function tagDatasets(session: Session, name: string, datasets: readonly DatasetRef[]): Promise<void> {
  const collection = await registerCollection(session, name, "tagged");
  await requireRegistered(session, datasets);
  const before = await loadMembers(session, collection);
  const slots = new Map(before.map((member) => [slotOf(member), member]));
  const validity = boundsOf({ beginMjdTai: null, endMjdTai: null });
  for (const { id, datasetType, dataId } of datasets) {
    const type = session.catalog.type(datasetType);
    const member = { typeId: type.id, lookupKey: type.group.key(dataId), validity, datasetId: id };
    if (slots.get(slotOf(member))?.datasetId !== id) slots.set(slotOf(member), member);
  }
  await saveMembers(session, collection, before, [...slots.values()]);
}

export async function untagDatasets(
  { db, catalog }: Session,
  name: string,
  datasets: readonly DatasetRef[],
): Promise<void> {
  const collection = requireKind(catalog.collection(name), "tagged");
  const members = db.builder.deleteFrom("membership").where("collection_id", "=", collection.id);
  await db.run(members.where("dataset_id", "in", db.ids(datasets.map(({ id }) => id))));
}
