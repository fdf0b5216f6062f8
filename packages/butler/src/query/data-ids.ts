import { UserError } from "@skyloom/base";
import { htmTrixel } from "@skyloom/sky";
import { searchDatasets } from "../datasets/search.ts";
import type { DataId, DimensionValue } from "../dimensions/data-id.ts";
import { type DimensionElement, isHtm } from "../dimensions/element.ts";
import type { DimensionRecord, ExpandedDataId } from "../dimensions/record.ts";
import { rowsToRecords } from "../registry/record-rows.ts";
import { recordColumns } from "../registry/schema.ts";
import type { Session } from "../registry/session.ts";
import { joinPlan } from "./plan/overlaps.ts";
import { makePlan, type Plan } from "./plan/plan.ts";
import type { DataIdQuery, Query } from "./query.ts";
import { toCorners } from "./regions.ts";
import { walk } from "./resolve/term.ts";

export async function planDataIds(
  session: Session,
  dimensions: readonly string[],
  query: DataIdQuery,
  collections: readonly string[],
): Promise<Plan> {
  const { universe, catalog } = session;
  const plan = makePlan(universe, { group: universe.group(dimensions) }, query);
  const datasetLists = [];
  for (const name of query.datasets ?? []) {
    const datasets = await searchDatasets(session, name, {}, collections);
    datasetLists.push({ type: catalog.type(name), ids: datasets.map(({ id }) => id) });
  }
  if (datasetLists.length === 0) await requireGovernors(session, plan);
  return { ...plan, datasetLists };
}

export async function selectDataIds(session: Session, plan: Plan): Promise<DataId[]> {
  const join = await joinPlan(session, plan);
  const names = [...plan.group.required, ...plan.group.implied];
  const rows = await session.db.arrays(
    join.select(
      names.map((name) => join.dimension(name)),
      plan.limit,
    ),
  );
  return rows.map((row) => {
    const dataId: Record<string, DimensionValue> = {};
    for (let column = 0; column < names.length; column++) {
      const value = row[column];
      if (value !== null) dataId[names[column]] = value;
    }
    return dataId;
  });
}

export async function queryRecords(session: Session, name: string, query: Query): Promise<DimensionRecord[]> {
  const { universe, db } = session;
  const element = universe.element(name);
  const plan = makePlan(universe, { group: universe.group(element.keys), element }, query);
  await requireGovernors(session, plan);
  if (isHtm(element)) return (await selectDataIds(session, plan)).map((dataId) => pixelRecord(element, dataId));
  const join = await joinPlan(session, plan);
  const columns = Object.keys(recordColumns(universe, element)).map((column) => join.column(element, column));
  return rowsToRecords(element, await db.arrays(join.select(columns, plan.limit)));
}

function pixelRecord(element: DimensionElement, dataId: DataId): DimensionRecord {
  const id = dataId[element.name] as number;
  return { id, region: toCorners(htmTrixel(id)) };
}

/** Each data ID with its implied values and its records. A record that the repo lacks is left out. */
export async function expandDataIds(
  session: Session,
  given: readonly DataId[],
  dimensions: readonly string[],
): Promise<ExpandedDataId[]> {
  const group = session.universe.group(dimensions);
  const expanded = given.map((dataId) => ({
    dataId: { ...group.project(dataId) },
    records: {} as Record<string, DimensionRecord>,
  }));
  const dataIds = expanded.map(({ dataId }) => dataId);
  await session.records.addImplied(group, dataIds);
  for (const element of group.elements) {
    const found = isHtm(element)
      ? dataIds.map((dataId) => pixelRecord(element, dataId))
      : await session.records.lookUp(element, dataIds);
    for (const [index, record] of found.entries()) if (record) expanded[index].records[element.name] = record;
  }
  return expanded;
}

/** Visit 1228 of one instrument has nothing to do with visit 1228 of another, so a number needs its governor. */
async function requireGovernors({ universe, records }: Session, plan: Plan): Promise<void> {
  const terms = plan.constraints.flatMap(({ term }) => [...walk(term)]);
  const named = new Set(terms.flatMap((term) => (term.kind === "dimension" ? [universe.element(term.name)] : [])));
  for (const dimension of named) {
    if (dimension.keyType !== "integer" || !dimension.isIndexed) continue;
    for (const governor of dimension.keys.map((key) => universe.element(key))) {
      if (!governor.isGovernor || named.has(governor)) continue;
      const values = await records.governorValues(governor);
      if (values.length < 2) continue;
      throw new UserError(`${dimension.name} is ambiguous: this repo has more than one ${governor.name}.`, {
        hint: `Add ${values
          .slice(0, 5)
          .map((value) => `${governor.name} = '${value}'`)
          .join(" or ")}.`,
      });
    }
  }
}
