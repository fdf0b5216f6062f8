import { UserError } from "@skyloom/base";
import { sql } from "kysely";
import { deleteCollections, requireKind } from "../collections/chains.ts";
import { MAIN_CHAIN } from "../collections/collection.ts";
import type { DatasetRef } from "../datasets/dataset.ts";
import { deleteUnreferenced } from "../datasets/delete-files.ts";
import { selectDatasets } from "../datasets/rows.ts";
import { searchDatasets } from "../datasets/search.ts";
import { requireRelevant, selectTypes } from "../datasets/select.ts";
import { contentKey, datasetsWithContent, findDescendants } from "../provenance/lineage.ts";
import { pruneProvenance } from "../provenance/store.ts";
import { hasWildcard } from "../query/glob.ts";
import type { Query, Search } from "../query/query.ts";
import type { CollectionEntry } from "../registry/catalog.ts";
import type { Session } from "../registry/session.ts";
import type { Repo } from "../repo/repo.ts";
import { isOwned } from "../storage/location.ts";

/** Either whole runs, or datasets by type. Shadowed datasets go too, so that none shows through afterwards. */
export interface RemovalRequest extends Pick<Query, "where" | "bind">, Search {
  /** Names or patterns. */
  readonly runs?: readonly string[];
  /** Names or patterns. */
  readonly datasetTypes?: readonly string[];
  /** Remove the types themselves, with their datasets in every run. */
  readonly unregister?: boolean;
}

/** What a removal would do. */
export interface RemovalPlan {
  readonly datasets: readonly DatasetRef[];
  readonly runs: readonly string[];
  readonly datasetTypes: readonly string[];
  readonly files: {
    readonly deleted: number;
    readonly deletedBytes: number;
    /** Kept, since a dataset that stays has them too. */
    readonly shared: number;
    /** Kept, since they were ingested in place. */
    readonly inPlace: number;
  };
  /** Datasets that stay, but were made from some of which no copy stays. */
  readonly dependents: readonly DatasetRef[];
  /** The tagged sets and calibration collections that lose a member. */
  readonly affectedCollections: readonly string[];
}

type Targets = Pick<RemovalPlan, "datasets" | "runs" | "datasetTypes">;

async function findTargets(session: Session, request: RemovalRequest): Promise<Targets> {
  const { db, catalog } = session;
  const { runs = [], datasetTypes = [], unregister, where, bind } = request;
  const isNarrowed = Boolean(where) || request.collections !== undefined;
  if (runs.length > 0) {
    if (datasetTypes.length > 0 || isNarrowed || unregister) {
      throw new UserError("a run is removed whole.", {
        hint: "To remove part of one, name dataset types, and give the run as --collections.",
      });
    }
    const matched = (pattern: string): CollectionEntry[] =>
      hasWildcard(pattern)
        ? catalog.match([pattern]).filter(({ kind }) => kind === "run")
        : [requireKind(catalog.collection(pattern), "run")];
    const entries = [...new Set(runs.flatMap(matched))];
    const datasets = await selectDatasets(session, sql`run_id in ${db.ids(entries.map(({ id }) => id))}`);
    return { datasets, runs: entries.map(({ name }) => name), datasetTypes: [] };
  }
  if (datasetTypes.length === 0)
    throw new UserError("nothing is named to remove.", { hint: "Name dataset types, or give --run NAME." });
  if (unregister && isNarrowed)
    throw new UserError("a dataset type is unregistered whole, so its datasets cannot also be selected.");
  const types = selectTypes(session, datasetTypes, { where, bind });
  for (const type of types) requireRelevant(session, type, { where, bind });
  const collections = unregister ? ["*"] : [request.collections ?? MAIN_CHAIN].flat();
  const lists = [];
  for (const { name } of types)
    lists.push(await searchDatasets(session, name, { where, bind, findFirst: false }, collections));
  return { datasets: lists.flat(), runs: [], datasetTypes: unregister ? types.map(({ name }) => name) : [] };
}

export async function planRemoval(session: Session, request: RemovalRequest): Promise<RemovalPlan> {
  const { db, catalog } = session;
  const targets = await findTargets(session, request);
  const ids = new Set(targets.datasets.map(({ id }) => id));
  const stays = ({ id }: DatasetRef): boolean => !ids.has(id);

  const surviving = new Set(
    (await datasetsWithContent(session, targets.datasets)).filter(stays).map((dataset) => contentKey(session, dataset)),
  );
  const vanishing = targets.datasets.filter((dataset) => !surviving.has(contentKey(session, dataset)));
  const holders = db.builder
    .selectFrom("membership")
    .select("collection_id")
    .distinct()
    .where("dataset_id", "in", db.ids(ids));
  return {
    ...targets,
    files: await countFiles(session, targets.datasets),
    dependents: (await findDescendants(session, vanishing)).filter(stays),
    affectedCollections: (await db.rows(holders)).map((row) => catalog.collectionName(row.collection_id)).sort(),
  };
}

async function countFiles({ db }: Session, datasets: readonly DatasetRef[]): Promise<RemovalPlan["files"]> {
  const sizes = new Map(datasets.map(({ location, size }) => [location, size]));
  const owned = [...sizes.keys()].filter(isOwned);
  const ids = new Set(datasets.map(({ id }) => id));
  const holders = await db.rows(
    db.builder.selectFrom("dataset").select(["id", "location"]).where("location", "in", db.texts(owned)),
  );
  const shared = new Set(holders.filter(({ id }) => !ids.has(id)).map(({ location }) => location));
  const deleted = owned.filter((location) => !shared.has(location));
  const deletedBytes = deleted.reduce((sum, location) => sum + (sizes.get(location) ?? 0), 0);
  return { deleted: deleted.length, deletedBytes, shared: shared.size, inPlace: sizes.size - owned.length };
}

/** Rows go first and files after, so a crash between the two leaves only orphans. Counts the files deleted. */
export async function remove({ registry }: Repo, plan: RemovalPlan): Promise<number> {
  await registry.write(async (session) => {
    const { db, catalog } = session;
    const runs = plan.runs.flatMap((name) => catalog.collections.get(name) ?? []);
    const typeIds = db.ids(plan.datasetTypes.flatMap((name) => catalog.types.get(name)?.id ?? []));
    const ids = db.ids(plan.datasets.map(({ id }) => id));
    await db.run(db.builder.deleteFrom("membership").where("dataset_id", "in", ids));
    await db.run(db.builder.deleteFrom("dataset").where("id", "in", ids));

    const isRemovedWhole = sql`(run_id in ${db.ids(runs.map(({ id }) => id))} or type_id in ${typeIds})`;
    if ((await selectDatasets(session, isRemovedWhole)).length > 0) {
      throw new UserError("datasets were added since the preview, so nothing was removed.", {
        hint: "Run the same command again.",
      });
    }
    await db.run(sql`delete from dataset where ${isRemovedWhole}`);
    await db.run(db.builder.deleteFrom("dataset_type").where("id", "in", typeIds));
    await deleteCollections(session, runs);
    await pruneProvenance(session);
  });
  return (await deleteUnreferenced(registry, new Set(plan.datasets.map(({ location }) => location)))).length;
}
