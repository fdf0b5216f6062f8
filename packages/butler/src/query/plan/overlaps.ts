import { groupBy } from "@skyloom/base";
import { htmCover, htmTrixel, type Region } from "@skyloom/sky";
import { sql } from "kysely";
import { type DimensionElement, isHtm } from "../../dimensions/element.ts";
import type { DimensionGroup } from "../../dimensions/group.ts";
import type { Session } from "../../registry/session.ts";
import { recordTable, skyIndexTable } from "../../registry/tables.ts";
import { indexPixels, toPolygon } from "../regions.ts";
import { dimensionsOf, type Term, walk } from "../resolve/term.ts";
import { allPixels, namedPixels } from "./htm-pixels.ts";
import { Join, type Overlaps } from "./join.ts";
import { joinedGroup, type Plan, planOfGroup } from "./plan.ts";

// Spatial tests are answered first, exactly, with the help of the pixel index. SQL then sees only lists of ids, so
// ordering, limits and three-valued logic need no special cases.

type ElementPair = readonly [DimensionElement, DimensionElement];
type RegionsById = ReadonlyMap<number, Region>;

/** One side of a spatial join, narrowed by the constraints that concern it alone. */
interface Side {
  readonly count: number;
  load(): Promise<RegionsById>;
}

export async function joinPlan(session: Session, plan: Plan): Promise<Join> {
  const group = joinedGroup(session.universe, plan);
  const shapes = new Map<Term, number[]>();
  for (const term of plan.constraints.flatMap((constraint) => [...walk(constraint.term)])) {
    if (term.kind !== "overlapsShape") continue;
    const pairs = await findOverlaps(session, new Map(term.shape.entries()), term.element);
    shapes.set(
      term,
      pairs.map(([, id]) => id),
    );
  }
  const joins = [];
  for (const elements of spatialJoins(plan, group)) joins.push(await joinRegions(session, plan, elements, shapes));
  return new Join(session.db.dialect, plan, group, { joins, shapes });
}

/** The joins that the query spells out, or else the finest regions of each two families. */
export function spatialJoins(plan: Plan, group: DimensionGroup): ElementPair[] {
  const explicit = plan.constraints.flatMap(({ term }) => (term.kind === "overlapJoin" ? [term.elements] : []));
  if (explicit.length > 0) return explicit;
  const finest = [...group.spatial.values()];
  const pairs = finest.flatMap((a, index) => finest.slice(index + 1).map((b): ElementPair => [a, b]));
  // The data ID of a dataset that spans two families already says which regions belong together.
  const settled = [plan.datasetType, ...plan.datasetLists.map(({ type }) => type)].flatMap((type) => type?.group ?? []);
  return pairs.filter((pair) => !settled.some(({ elements }) => pair.every((element) => elements.includes(element))));
}

async function joinRegions(
  session: Session,
  plan: Plan,
  [a, b]: ElementPair,
  shapes: Overlaps["shapes"],
): Promise<Overlaps["joins"][number]> {
  const sides = [await sideOf(session, plan, a, shapes), await sideOf(session, plan, b, shapes)];
  const startsFromA = sides[0].count <= sides[1].count;
  const regions = await sides[startsFromA ? 0 : 1].load();
  const padded = new Map([...regions].map(([id, region]) => [id, region.padded(plan.paddingArcsec)]));
  return { elements: startsFromA ? [a, b] : [b, a], pairs: await findOverlaps(session, padded, startsFromA ? b : a) };
}

async function sideOf(
  session: Session,
  plan: Plan,
  element: DimensionElement,
  shapes: Overlaps["shapes"],
): Promise<Side> {
  if (isHtm(element)) {
    const pixels = namedPixels(element, plan.constraints, shapes);
    const load = async () => new Map((pixels ?? allPixels(element)).map((pixel) => [pixel, htmTrixel(pixel)]));
    return { count: pixels?.length ?? 4 ** (element.htmLevel ?? 0) * Number.MAX_SAFE_INTEGER, load };
  }
  const { db, universe } = session;
  const group = universe.group(element.keys);
  const concernsSideAlone = (term: Term): boolean =>
    dimensionsOf(term).every((name) => group.has(name)) && ![...walk(term)].some(({ kind }) => kind === "run");
  const constraints = plan.constraints.filter(({ term }) => concernsSideAlone(term));
  const join = new Join(db.dialect, { ...planOfGroup(group, constraints), element }, group, { joins: [], shapes });
  const [[count]] = await db.arrays(join.count());
  const columns = ["region_id", "region"].map((column) => join.column(element, column));
  return { count: count as number, load: async () => toRegions(await db.arrays(join.select(columns))) };
}

function toRegions(rows: readonly (readonly unknown[])[]): RegionsById {
  const withRegions = rows.filter(([id]) => id !== null);
  return new Map(withRegions.map(([id, corners]) => [id as number, toPolygon(JSON.parse(corners as string))]));
}

/** Each pair of one of `regions` and a region of `target` that overlap. */
async function findOverlaps(
  { db }: Session,
  regions: RegionsById,
  target: DimensionElement,
): Promise<[number, number][]> {
  const { htmLevel } = target;
  const pairsOf = (id: number, others: readonly number[]) => others.map((other): [number, number] => [id, other]);
  if (htmLevel !== undefined) return [...regions].flatMap(([id, region]) => pairsOf(id, htmCover(region, htmLevel)));

  const covers = new Map([...regions].map(([id, region]) => [id, indexPixels(region)]));
  const pixels = db.ids(new Set([...covers.values()].flat()));
  const entries = await db.arrays(
    sql`select pixel, region_id from ${sql.id(skyIndexTable(target))} where pixel in ${pixels}`,
  );
  const byPixel = groupBy(entries as number[][], ([pixel]) => pixel);
  const ids = db.ids(new Set(entries.map(([, id]) => id as number)));
  const table = sql.id(recordTable(target));
  const candidates = toRegions(await db.arrays(sql`select region_id, region from ${table} where region_id in ${ids}`));
  return [...regions].flatMap(([id, region]) => {
    const nearby = new Set(covers.get(id)?.flatMap((pixel) => byPixel.get(pixel)?.map(([, other]) => other) ?? []));
    return pairsOf(
      id,
      [...nearby].filter((other) => candidates.get(other)?.overlaps(region)),
    );
  });
}
