import { groupBy, UserError } from "@skyloom/base";
import { type Collection, INPUTS_CHAIN, MAIN_CHAIN } from "../collections/collection.ts";
import { loadMembers } from "../collections/members.ts";
import type { DatasetRef, TombstoneRef } from "../datasets/dataset.ts";
import { searchDatasets, searchTombstones } from "../datasets/search.ts";
import { selectTypes } from "../datasets/select.ts";
import { toDatasetType } from "../datasets/types.ts";
import type { DataId } from "../dimensions/data-id.ts";
import { keyOf } from "../dimensions/group.ts";
import { dataIdOfRecord } from "../dimensions/normalize-record.ts";
import type { DimensionRecord, RecordSet } from "../dimensions/record.ts";
import { timespanOf } from "../dimensions/timespan.ts";
import { findAncestors } from "../provenance/lineage.ts";
import type { QuantumRecord } from "../provenance/quantum.ts";
import { getRunProvenance, queryQuanta } from "../provenance/store.ts";
import { expandDataIds, queryRecords } from "../query/data-ids.ts";
import type { CollectionEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";
import type { ExportOptions, Parcel, ParcelMember } from "./parcel.ts";

interface Selection {
  readonly parcel: Parcel;
  /** The parcel's datasets, in its order. */
  readonly datasets: readonly DatasetRef[];
  readonly warnings: readonly string[];
}

/** What an export holds: the chosen datasets, and all that another repo needs to give them their meaning. */
export async function gather(session: Session, options: ExportOptions): Promise<Selection> {
  const { catalog } = session;
  const collections = [options.collections ?? MAIN_CHAIN].flat();
  const query = { where: options.where, bind: options.bind, findFirst: !options.includeShadowed };
  let datasets: DatasetRef[] = [];
  let tombstones: TombstoneRef[] = [];
  for (const { name } of selectTypes(session, options.datasetTypes ?? ["*"], query)) {
    datasets = datasets.concat(
      await searchDatasets(session, name, query, collections),
      await certifiedDatasets(session, name, query, collections),
    );
    tombstones = tombstones.concat(await searchTombstones(session, name, query, collections));
  }
  const isWhole = !options.datasetTypes && !options.where;
  if (datasets.length === 0 && !isWhole) throw new UserError("no dataset matches, so there is nothing to export.");
  const searched = catalog.descendants([...collections, INPUTS_CHAIN]);
  const lineage = options.includeAncestors
    ? await findAncestors(
        session,
        datasets,
        searched.map(({ name }) => name),
      )
    : undefined;
  datasets = [...new Map(datasets.concat(lineage?.ancestors ?? []).map((dataset) => [dataset.id, dataset])).values()];

  const entries = [...datasets, ...tombstones];
  const members = await gatherMembers(session, searched, datasets);
  const filled = new Set([...entries.map(({ run }) => run), ...members.map(({ collection }) => collection)]);
  const quanta = await gatherQuanta(session, entries, isWhole ? [...filled] : []);
  const parcel: Parcel = {
    records: await (isWhole ? allRecords(session) : gatherRecords(session, entries)),
    datasetTypes: [...new Set(entries.map(({ datasetType }) => datasetType))].map((name) =>
      toDatasetType(catalog.type(name)),
    ),
    collections: gatherCollections(session, searched, filled),
    datasets: datasets.map(({ datasetType, run, dataId, location, sha256, quantumKey }) => ({
      datasetType,
      run,
      dataId,
      path: location,
      sha256,
      quantumKey,
    })),
    tombstones,
    members,
    quanta,
    runs: await gatherRuns(session, [...filled, ...quanta.map(({ run }) => run)]),
  };
  const warnings = lineage?.lostCount
    ? [`${lineage.lostCount} of the inputs were removed from this repo, and are not in the export.`]
    : [];
  return { parcel, datasets, warnings };
}

/** A calibration is not shadowed by one that is valid at another time. */
function certifiedDatasets(
  session: Session,
  typeName: string,
  query: Pick<ExportOptions, "where" | "bind">,
  collections: readonly string[],
): Promise<DatasetRef[]> {
  const names = session.catalog
    .flatten(collections)
    .filter(({ kind }) => kind === "calibration")
    .map(({ name }) => name);
  return searchDatasets(session, typeName, { ...query, findFirst: false }, names);
}

async function gatherMembers(
  session: Session,
  searched: readonly CollectionEntry[],
  datasets: readonly DatasetRef[],
): Promise<ParcelMember[]> {
  const indexOfId = new Map(datasets.map(({ id }, index) => [id, index]));
  const members: ParcelMember[] = [];
  for (const collection of searched.filter(({ kind }) => kind === "tagged" || kind === "calibration")) {
    for (const { datasetId, validity } of await loadMembers(session, collection)) {
      const dataset = indexOfId.get(datasetId);
      if (dataset === undefined) continue;
      members.push({
        collection: collection.name,
        dataset,
        validity: collection.kind === "tagged" ? undefined : timespanOf(validity),
      });
    }
  }
  return members;
}

function gatherCollections(
  { catalog }: Session,
  searched: readonly CollectionEntry[],
  filled: ReadonlySet<string>,
): Collection[] {
  const names = new Set([...filled, ...searched.filter(({ kind }) => kind === "chain").map(({ name }) => name)]);
  return [...names].map((name) => {
    const { kind, children } = catalog.collection(name);
    return { name, kind, children: children.filter((child) => names.has(child)) };
  });
}

/** The quanta that made the entries, and all those of `wholeRuns`. */
async function gatherQuanta(
  session: Session,
  entries: readonly TombstoneRef[],
  wholeRuns: readonly string[],
): Promise<QuantumRecord[]> {
  const makers = await queryQuanta(session, { keys: entries.flatMap(({ quantumKey }) => quantumKey ?? []) });
  return [
    ...makers.filter(({ run }) => !wholeRuns.includes(run)),
    ...(await queryQuanta(session, { runs: wholeRuns })),
  ];
}

async function gatherRuns(session: Session, names: readonly string[]): Promise<Parcel["runs"]> {
  const runs = [];
  for (const run of new Set(names)) runs.push({ run, provenance: await getRunProvenance(session, run) });
  return runs.filter(({ provenance }) => provenance !== undefined);
}

async function allRecords(session: Session): Promise<RecordSet> {
  const { universe } = session;
  const records: Record<string, DimensionRecord[]> = {};
  for (const { name } of universe.group(universe.dimensions.map((dimension) => dimension.name)).storedElements) {
    const list = await queryRecords(session, name, {});
    if (list.length > 0) records[name] = list;
  }
  return records;
}

/** The records of the entries' data IDs, then of each relation that has one of their visits, tracts and the like. */
async function gatherRecords(session: Session, entries: readonly TombstoneRef[]): Promise<RecordSet> {
  const { universe, catalog } = session;
  const found = new Map<string, Map<string, DimensionRecord>>();
  const add = async (dataIds: readonly DataId[], dimensions: readonly string[]): Promise<void> => {
    const elements = universe.group(dimensions).storedElements;
    for (const { dataId, records } of await expandDataIds(session, dataIds, dimensions)) {
      for (const { name, keys } of elements.filter((element) => records[element.name])) {
        found.set(name, (found.get(name) ?? new Map()).set(keyOf(keys, dataId), records[name]));
      }
    }
  };
  for (const [name, list] of groupBy(entries, ({ datasetType }) => datasetType)) {
    await add(
      list.map(({ dataId }) => dataId),
      catalog.type(name).dimensions,
    );
  }
  for (const relation of universe.elements.filter(({ keyType }) => !keyType).toReversed()) {
    const anchors = relation.keys
      .map((key) => universe.element(key))
      .filter(({ name, isIndexed }) => isIndexed && found.has(name));
    const isWanted = (dataId: DataId): boolean =>
      anchors.some(({ name, keys }) => found.get(name)?.has(keyOf(keys, dataId)));
    if (anchors.length === 0) continue;
    const dataIds = (await queryRecords(session, relation.name, {})).map((record) => dataIdOfRecord(relation, record));
    await add(dataIds.filter(isWanted), relation.keys);
  }
  return Object.fromEntries([...found].map(([name, records]) => [name, [...records.values()]]));
}
