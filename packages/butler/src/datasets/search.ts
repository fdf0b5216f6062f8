import { sql } from "kysely";
import type { Bounds } from "../dimensions/timespan.ts";
import { explainPlan } from "../query/explain.ts";
import { joinPlan } from "../query/plan/overlaps.ts";
import { makePlan, type Plan } from "../query/plan/plan.ts";
import type { Sql } from "../query/plan/term-sql.ts";
import type { DatasetQuery, Query, QueryStep } from "../query/query.ts";
import type { CollectionEntry, TypeEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";
import type { DatasetRef, TombstoneRef } from "./dataset.ts";
import {
  DATASET_COLUMNS,
  type DatasetRow,
  dataKeyOf,
  datasetColumns,
  idOf,
  isTombstone,
  runIdOf,
  toDatasets,
  toTombstones,
} from "./rows.ts";

/** A row, as found through one collection of a search path. */
export interface Hit {
  readonly row: DatasetRow;
  /** The collection's place in the path. */
  readonly rank: number;
  /** Set if the collection is a tagged set or a calibration collection. */
  readonly validity?: Bounds;
}

/** What a search finds for one data ID, in search order. Never empty. */
type Stack = Hit[];

const membershipColumns = (): Sql[] =>
  ["collection_id", "begin_mjd", "end_mjd"].map((column) => sql.id("membership", column));

export const inSearchOrder = (a: Hit, b: Hit): number =>
  a.rank - b.rank || (a.validity?.[0] ?? 0) - (b.validity?.[0] ?? 0);

/** Rows come in data ID order. If the path has more than runs, they have the membership columns after their own. */
function stackRows(rows: readonly DatasetRow[], path: readonly CollectionEntry[]): Stack[] {
  const ranks = new Map(path.map(({ id }, rank) => [id, rank]));
  const hasMembers = path.some(({ kind }) => kind !== "run");
  const stacks: Stack[] = [];
  const add = (hit: Hit): void => {
    const last = stacks.at(-1);
    if (last && dataKeyOf(last[0].row) === dataKeyOf(hit.row)) last.push(hit);
    else stacks.push([hit]);
  };
  for (const row of rows) {
    const runRank = ranks.get(runIdOf(row));
    if (runRank !== undefined) add({ row, rank: runRank });
    if (!hasMembers) continue;
    const [collectionId, begin, end] = row.slice(DATASET_COLUMNS.length) as number[];
    const rank = ranks.get(collectionId);
    if (rank !== undefined) add({ row, rank, validity: [begin, end] });
  }
  for (const stack of stacks) if (stack.length > 1) stack.sort(inSearchOrder);
  return stacks;
}

export async function searchStacks(session: Session, plan: Plan, path: readonly CollectionEntry[]): Promise<Stack[]> {
  const { db } = session;
  const join = await joinPlan(session, plan);
  const columns = datasetColumns();
  const idsOf = (collections: readonly CollectionEntry[]): Sql => db.ids(collections.map(({ id }) => id));
  const isInRun = sql`dataset.run_id in ${idsOf(path.filter(({ kind }) => kind === "run"))}`;
  const others = path.filter(({ kind }) => kind !== "run");
  if (others.length === 0) join.extend(sql``, isInRun);
  else {
    const members = sql`left join membership on membership.dataset_id = dataset.id and collection_id in ${idsOf(others)}`;
    join.extend(members, sql`(${isInRun} or collection_id is not null)`);
    columns.push(...membershipColumns());
  }
  // A data ID seldom has more rows than the path has collections. The last stack of a full page may be cut short.
  const rowLimit = plan.limit === undefined ? undefined : (plan.limit + 1) * Math.max(1, path.length);
  const rows = (await db.arrays(join.select(columns, rowLimit))) as DatasetRow[];
  const stacks = stackRows(rows, path);
  if (rows.length !== rowLimit) return stacks;
  const whole = stacks.slice(0, -1);
  const isEnough = whole.filter(([first]) => !isTombstone(first.row)).length >= (plan.limit ?? 0);
  return isEnough ? whole : searchStacks(session, { ...plan, limit: undefined }, path);
}

/** A stack's datasets, each once. */
function datasetRows(hits: readonly Hit[]): DatasetRow[] {
  const rows = hits.map(({ row }) => row).filter((row) => !isTombstone(row));
  return rows.length < 2 ? rows : [...new Map(rows.map((row) => [idOf(row), row])).values()];
}

/** What each stack's first collection has: one dataset, none for a tombstone, or one for each range of validity. */
function firstRows(stacks: readonly Stack[]): DatasetRow[] {
  const rows: DatasetRow[] = [];
  for (const stack of stacks) {
    const first = stack[0];
    if (stack[1]?.rank === first.rank) rows.push(...datasetRows(stack.filter(({ rank }) => rank === first.rank)));
    else if (!isTombstone(first.row)) rows.push(first.row);
  }
  return rows;
}

export function planDatasets({ universe }: Session, type: TypeEntry, query: Query): Plan {
  return makePlan(universe, { group: type.group, datasetType: type }, query);
}

export async function searchDatasets(
  session: Session,
  typeName: string,
  query: DatasetQuery,
  collections: readonly string[],
): Promise<DatasetRef[]> {
  const type = session.catalog.type(typeName);
  const stacks = await searchStacks(session, planDatasets(session, type, query), session.catalog.flatten(collections));
  const rows = query.findFirst === false ? stacks.flatMap(datasetRows) : firstRows(stacks);
  return toDatasets(session, type, rows.slice(0, query.limit));
}

/** The tombstones that a search meets before any dataset. */
export async function searchTombstones(
  session: Session,
  typeName: string,
  query: Query,
  collections: readonly string[],
): Promise<TombstoneRef[]> {
  const type = session.catalog.type(typeName);
  const plan = { ...planDatasets(session, type, query), limit: undefined };
  const stacks = await searchStacks(session, plan, session.catalog.flatten(collections));
  const rows = stacks.map(([first]) => first.row).filter(isTombstone);
  return toTombstones(session, type, rows.slice(0, query.limit));
}

/** The rows of whole data IDs, in every run: one probe of the unique index for each, however large the repo. */
async function probeRows({ db }: Session, type: TypeEntry, dataKeys: readonly string[]): Promise<DatasetRow[]> {
  const select = (keyTest: Sql): Sql => sql`
    select ${sql.join([...datasetColumns(), ...membershipColumns()])}
    from dataset left join membership on membership.dataset_id = dataset.id
    where dataset.type_id = ${type.id} and data_key ${keyTest} order by data_key`;
  if (dataKeys.length !== 1) return (await db.arrays(select(sql`in ${db.texts(dataKeys)}`))) as DatasetRow[];
  return (await db.prepared("probe", [type.id, dataKeys[0]], () => select(sql`= ${dataKeys[0]}`))) as DatasetRow[];
}

/** The find-first answers for whole data IDs. */
export async function lookUpDatasets(
  session: Session,
  type: TypeEntry,
  dataKeys: readonly string[],
  collections: readonly string[],
): Promise<DatasetRef[]> {
  const stacks = stackRows(await probeRows(session, type, dataKeys), session.catalog.flatten(collections));
  return toDatasets(session, type, firstRows(stacks));
}

export async function explainSearch(
  session: Session,
  typeName: string,
  query: Query,
  collections: readonly string[],
): Promise<QueryStep[]> {
  const path = session.catalog.flatten(collections);
  const plan = planDatasets(session, session.catalog.type(typeName), query);
  let stacks: Stack[] = [];
  const steps = await explainPlan(session, plan, `${typeName} in ${collections.join(", ")}`, async (stage) => {
    stacks = await searchStacks(session, stage, path);
    return stacks.length;
  });
  const count = stacks.filter(([first]) => !isTombstone(first.row)).length;
  if (count === stacks.length) return steps;
  return [...steps, { condition: "whose latest quantum did not fail, was not blocked and had work", count }];
}
