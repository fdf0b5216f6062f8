import { groupBy } from "@skyloom/base";
import type { Certification, DatasetRef } from "../datasets/dataset.ts";
import { dataKeyOf, idOf, isTombstone, toDatasets } from "../datasets/rows.ts";
import { type Hit, inSearchOrder, planDatasets, searchStacks } from "../datasets/search.ts";
import type { DataId } from "../dimensions/data-id.ts";
import { keyOf, pickValues } from "../dimensions/group.ts";
import type { Timespan } from "../dimensions/record.ts";
import { timespanOf } from "../dimensions/timespan.ts";
import type { Query } from "../query/query.ts";
import type { TypeEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";

export interface CalibrationRequest {
  readonly dataId: DataId;
  /** The calibration that is valid at the middle of this span answers. */
  readonly timespan: Timespan;
}

/** A master frame's own night says when it was made, not when it applies, so it is no part of the look-up. */
export function lookupDimensions({ universe }: Session, type: TypeEntry): string[] {
  return type.dimensions.filter((name) => !universe.element(name).hasTimespan);
}

/** In search order, then by data ID. */
export async function queryCertifications(
  session: Session,
  typeName: string,
  query: Query,
  collections: readonly string[],
): Promise<Certification[]> {
  const type = session.catalog.type(typeName);
  const path = session.catalog.flatten(collections).filter(({ kind }) => kind === "calibration");
  if (path.length === 0) return [];
  const stacks = await searchStacks(session, planDatasets(session, type, query), path);
  const hits = stacks
    .flat()
    .sort((a, b) => a.rank - b.rank)
    .slice(0, query.limit);
  const datasets = await toDatasets(
    session,
    type,
    hits.map(({ row }) => row),
  );
  return hits.map(({ rank, validity = [0, 0] }, index) => ({
    dataset: datasets[index],
    collection: path[rank].name,
    validity: timespanOf(validity),
  }));
}

function middleOf({ beginMjdTai, endMjdTai }: Timespan): number {
  const [begin, end] = [beginMjdTai ?? endMjdTai, endMjdTai ?? beginMjdTai];
  return begin === null || end === null ? Number.NaN : (begin + end) / 2;
}

/**
 * The first dataset that is valid for each request. One in a run or a tagged set is valid at all times, unless the
 * search path certifies it or its data ID has a time of its own.
 */
export async function findCalibrations(
  session: Session,
  typeName: string,
  requests: readonly CalibrationRequest[],
  collections: readonly string[],
): Promise<(DatasetRef | undefined)[]> {
  const type = session.catalog.type(typeName);
  const dimensions = lookupDimensions(session, type);
  const path = session.catalog.flatten(collections);
  const narrowing = requests.length === 1 ? { dataId: pickValues(dimensions, requests[0].dataId) } : {};
  const allHits = (await searchStacks(session, planDatasets(session, type, narrowing), path)).flat();
  const isCertification = ({ rank }: Hit): boolean => path[rank].kind === "calibration";
  const certified = new Set(allHits.filter(isCertification).map(({ row }) => idOf(row)));
  const isTimeless = dimensions.length === type.dimensions.length;
  const hits = allHits.filter((hit) => isCertification(hit) || (isTimeless && !certified.has(idOf(hit.row))));

  const present = hits.filter(({ row }) => !isTombstone(row));
  const datasets = await toDatasets(
    session,
    type,
    present.map(({ row }) => row),
  );
  const datasetOf = new Map(present.map((hit, index) => [hit, datasets[index]]));
  const candidates = groupBy(hits.sort(inSearchOrder), (hit) => {
    const dataset = datasetOf.get(hit);
    return dataset ? keyOf(dimensions, dataset.dataId) : dataKeyOf(hit.row);
  });
  return requests.map(({ dataId, timespan }) => {
    const time = middleOf(timespan);
    const isValid = (hit: Hit): boolean =>
      !isCertification(hit) || (hit.validity !== undefined && hit.validity[0] <= time && time < hit.validity[1]);
    const first = candidates.get(keyOf(dimensions, dataId))?.find(isValid);
    return first && datasetOf.get(first);
  });
}
