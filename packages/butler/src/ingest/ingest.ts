import { rmSync } from "node:fs";
import { explainFileError, suggest, UserError } from "@skyloom/base";
import { createRun, includeInChain, prependToChain } from "../collections/chains.ts";
import { INPUTS_CHAIN } from "../collections/collection.ts";
import { commitBatch, requiredValues, secureFiles } from "../datasets/commit.ts";
import type { DatasetRef, DatasetType, NewDataset } from "../datasets/dataset.ts";
import { deleteUnreferenced, unreferenced } from "../datasets/delete-files.ts";
import { lookUpDatasets } from "../datasets/search.ts";
import { checkDatasetType, registerDatasetType } from "../datasets/types.ts";
import { formatDataId } from "../dimensions/data-id.ts";
import { keyOf } from "../dimensions/group.ts";
import { insertRecords } from "../registry/insert-records.ts";
import type { Session } from "../registry/session.ts";
import type { Repo } from "../repo/repo.ts";
import type { StoredFile } from "../storage/datastore.ts";
import { checksumFile, holdsContent } from "../storage/files.ts";
import { extensionOf, isOwned } from "../storage/location.ts";
import { locationInPlace, TRANSFERS, transferFile } from "../storage/transfer.ts";
import { WriteBatch } from "../storage/write-batch.ts";
import type { IngestItem, IngestRequest, IngestResult } from "./request.ts";

/** The files that an ingest has brought in but not yet registered. */
class Staging {
  /** By data ID key. */
  readonly datasets = new Map<string, NewDataset & { readonly source?: string }>();
  readonly bySource = new Map<string, StoredFile>();
  readonly locations = new Set<string>();
  readonly batch: WriteBatch;

  constructor(
    private readonly repo: Repo,
    private readonly type: DatasetType,
    private readonly request: IngestRequest,
  ) {
    this.batch = new WriteBatch(repo.datastore.root);
  }

  async add(item: IngestItem): Promise<void> {
    const { type } = this;
    const dataId = requiredValues(this.repo.universe, type, item.dataId);
    const file = await this.#store({ ...item, dataId });
    this.locations.add(file.location);
    const source = "path" in item ? item.path : undefined;
    const key = keyOf(type.dimensions, dataId);
    const twin = this.datasets.get(key);
    if (!twin) this.datasets.set(key, { datasetType: type.name, dataId, ...file, source });
    else if (twin.sha256 !== file.sha256) {
      const both = source && twin.source ? `${twin.source} and ${source}` : "two items";
      throw new UserError(`${both} differ, but both would be ${type.name} for ${formatDataId(dataId)}.`);
    }
  }

  async #store(item: IngestItem): Promise<StoredFile> {
    const { repo, type, request } = this;
    const identity = { datasetType: type.name, values: Object.values(item.dataId) };
    if ("path" in item) {
      const file =
        this.bySource.get(item.path) ??
        (await transferFile(
          this.batch,
          { ...identity, extension: extensionOf(item.path) },
          item.path,
          request.transfer ?? "copy",
        ));
      this.bySource.set(item.path, file);
      return file;
    }
    const storageClass = await repo.storageClass(type.storageClass);
    const content = "content" in item ? item.content : await storageClass.write(item.value);
    return this.batch.writeContent({ ...identity, extension: storageClass.extension }, content);
  }
}

/** All or nothing: the files are put in place first, and one transaction then registers them. */
export async function ingest(repo: Repo, request: IngestRequest): Promise<IngestResult> {
  const { registry } = repo;
  const { transfer = "copy", datasetType } = request;
  if (!TRANSFERS.includes(transfer))
    throw new UserError(`"${transfer}" is not a way to ingest.`, { hint: suggest(transfer, TRANSFERS) });
  const type = await registry.read((session) => checkDatasetType(session, datasetType));
  if (typeof datasetType.storageClass !== "string") repo.addStorageClass(datasetType.storageClass);
  const staging = new Staging(repo, type, request);
  try {
    for await (const item of request.items) await staging.add(item);
    staging.batch.finish();
    const { result, spare } = await registry.write((session) => register(session, type, staging, request));
    await deleteUnreferenced(registry, spare);
    if (transfer === "move") await deleteSources(repo, [...staging.bySource.keys()]);
    return result;
  } catch (error) {
    // If this fails too, the files stay as orphans, and the first error is the one to report.
    await deleteUnreferenced(registry, staging.locations).catch(() => {});
    throw error;
  }
}

async function register(
  session: Session,
  definition: DatasetType,
  staging: Staging,
  request: IngestRequest,
): Promise<{ result: IngestResult; spare: Set<string> }> {
  const type = await registerDatasetType(session, definition);
  await insertRecords(session, request.records ?? {}, request.onRecordChange);
  const searched = request.run === undefined ? [INPUTS_CHAIN] : [request.run];
  const collections = searched.filter((name) => session.catalog.collections.has(name));
  const existing = await lookUpDatasets(session, type, [...staging.datasets.keys()], collections);
  const previous = new Map(existing.map((dataset) => [type.group.key(dataset.dataId), dataset]));

  const spare = new Set(staging.locations);
  const datasets: NewDataset[] = [];
  let replaced = 0;
  for (const [key, dataset] of staging.datasets) {
    const older = previous.get(key);
    if (older?.sha256 === dataset.sha256) {
      if (older.location === dataset.location || (await relocate(session, older, dataset, request)))
        spare.delete(dataset.location);
      continue;
    }
    if (older && request.onChange === "refuse") {
      throw new UserError(`the repo already has another ${type.name} for ${formatDataId(dataset.dataId)}.`, {
        where: dataset.source,
        hint: "If this one is to replace it, remove the old one first.",
      });
    }
    if (older) replaced++;
    datasets.push(dataset);
    spare.delete(dataset.location);
  }
  const counts = { added: datasets.length - replaced, unchanged: staging.datasets.size - datasets.length, replaced };
  if (datasets.length === 0) return { result: counts, spare };
  const run = request.run ?? (await chooseRun(session, type, replaced));
  await commitBatch(session, { run, datasets });
  await (replaced > 0 ? prependToChain : includeInChain)(session, INPUTS_CHAIN, [run]);
  return { result: { ...counts, run }, spare };
}

async function chooseRun(session: Session, type: DatasetType, replacedCount: number): Promise<string> {
  const name = `ingest/${type.name}`;
  const inputs = session.catalog.collections.get(INPUTS_CHAIN)?.children ?? [];
  const latest = inputs.find((child) => child.replace(/-\d+$/, "") === name);
  return latest !== undefined && replacedCount === 0 ? latest : createRun(session, name);
}

/** Points a dataset at the new copy of its file if the old one is lost or altered, or is about to be moved away. */
async function relocate(
  session: Session,
  older: DatasetRef,
  newer: NewDataset,
  request: IngestRequest,
): Promise<boolean> {
  const { db, datastore } = session;
  const isSafe =
    request.transfer === "move"
      ? isOwned(older.location) && holdsContent(older.path, older)
      : datastore.has(older) && checksumFile(older.path).sha256 === older.sha256;
  if (isSafe) return false;
  secureFiles(session, [newer]);
  const sameFile = db.builder
    .updateTable("dataset")
    .set({ location: newer.location })
    .where("sha256", "=", older.sha256);
  const type = session.catalog.type(older.datasetType);
  await db.run(sameFile.where("type_id", "=", type.id).where("data_key", "=", type.group.key(older.dataId)));
  return true;
}

/** A source that some dataset still reads in place stays. */
function deleteSources({ registry, datastore }: Repo, sources: readonly string[]): Promise<void> {
  const locations = sources.map((source) => locationInPlace(datastore, source));
  return registry.write(async (session) => {
    const unused = new Set(await unreferenced(session, locations));
    try {
      for (const [index, source] of sources.entries())
        if (unused.has(locations[index])) rmSync(source, { force: true });
    } catch (error) {
      throw explainFileError(error);
    }
  });
}
