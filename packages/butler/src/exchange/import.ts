import { realpathSync, statSync } from "node:fs";
import { dirname, extname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { canonicalText, explainFileError, groupBy, UserError } from "@skyloom/base";
import { certify } from "../collections/certify.ts";
import { registerCollection, setChain } from "../collections/chains.ts";
import { tagDatasets } from "../collections/members.ts";
import { commitBatch, requiredValues } from "../datasets/commit.ts";
import type { DatasetRef, NewDataset } from "../datasets/dataset.ts";
import { deleteUnreferenced } from "../datasets/delete-files.ts";
import { lookUpDatasets } from "../datasets/search.ts";
import { checkDatasetType, registerDatasetType } from "../datasets/types.ts";
import type { QuantumRecord } from "../provenance/quantum.ts";
import { getRunProvenance, insertQuanta, queryQuanta, setRunProvenance } from "../provenance/store.ts";
import { insertRecords } from "../registry/insert-records.ts";
import type { Session } from "../registry/session.ts";
import type { Repo } from "../repo/repo.ts";
import type { StoredFile } from "../storage/datastore.ts";
import { extensionOf } from "../storage/location.ts";
import { transferFile } from "../storage/transfer.ts";
import { WriteBatch } from "../storage/write-batch.ts";
import { copyInstrumentFiles } from "./instrument-files.ts";
import { type ExchangeResult, type ImportOptions, MANIFEST_FILE, type Parcel } from "./parcel.ts";
import { readManifest } from "./read-manifest.ts";
import { readRubinExport } from "./read-rubin.ts";

type Staged = NewDataset & { readonly run: string };

/** All or nothing. Importing the same export again changes nothing. */
export async function importExport(repo: Repo, given: string, options: ImportOptions): Promise<ExchangeResult> {
  const path = statSync(given, { throwIfNoEntry: false })?.isDirectory() ? join(given, MANIFEST_FILE) : given;
  const isOwnExport = extname(path).toLowerCase() === ".json";
  const read = isOwnExport
    ? { parcel: await readManifest(path), warnings: [] }
    : await readRubinExport(path, repo.universe);
  const parcel = options.prefix ? withPrefix(read.parcel, options.prefix) : read.parcel;
  const folder = options.directory ?? dirname(path);
  const files = new Map<string, StoredFile>();
  try {
    const datasets = await stageFiles(repo, parcel, { ...options, directory: folder }, files);
    const counts = await repo.registry.write((session) => register(session, parcel, datasets));
    const instruments = isOwnExport ? (parcel.records.instrument ?? []).map(({ name }) => name) : [];
    return {
      ...counts,
      warnings: [...read.warnings, ...copyInstrumentFiles(folder, repo.datastore.root, instruments)],
    };
  } finally {
    // What the repo already had under another name, or all if the import failed. Failing that, they stay as orphans.
    await deleteUnreferenced(
      repo.registry,
      [...files.values()].map(({ location }) => location),
    ).catch(() => {});
  }
}

function withPrefix(parcel: Parcel, prefix: string): Parcel {
  const inRun = <Item extends { run: string }>(items: readonly Item[]): Item[] =>
    items.map((item) => ({ ...item, run: prefix + item.run }));
  return {
    ...parcel,
    collections: parcel.collections.map(({ name, kind, children }) => ({
      name: prefix + name,
      kind,
      children: children.map((child) => prefix + child),
    })),
    members: parcel.members.map((member) => ({ ...member, collection: prefix + member.collection })),
    datasets: inRun(parcel.datasets),
    tombstones: inRun(parcel.tombstones),
    quanta: inRun(parcel.quanta),
    runs: inRun(parcel.runs),
  };
}

/** An export may name only files in its own folder, whatever links and `..` its paths hold. */
function fileInside(folder: string, path: string): string {
  const isOutside = (base: string, target: string): boolean => {
    const way = relative(base, target);
    return way.startsWith(`..${sep}`) || isAbsolute(way);
  };
  const target = resolve(folder, path.replace(/^file:\/\//, ""));
  try {
    if (!path.includes("\0") && !isOutside(folder, target) && !isOutside(realpathSync(folder), realpathSync(target)))
      return target;
  } catch (error) {
    throw explainFileError(error, target);
  }
  throw new UserError(`the export names a file outside ${folder}: ${path}.`, {
    hint: "Copy its files into that folder, or give the folder that its paths start from with --directory.",
  });
}

async function stageFiles(
  repo: Repo,
  parcel: Parcel,
  options: ImportOptions & { directory: string },
  files: Map<string, StoredFile>,
): Promise<Staged[]> {
  const types = await repo.registry.read((session) => {
    const declared = parcel.datasetTypes.map((type) => checkDatasetType(session, type));
    return new Map([...session.catalog.types.values(), ...declared].map((type) => [type.name, type]));
  });
  const batch = new WriteBatch(repo.datastore.root);
  const staged: Staged[] = [];
  for (const { datasetType, run, path, sha256, quantumKey, ...dataset } of parcel.datasets) {
    const type = types.get(datasetType);
    if (!type) throw new UserError(`the export has datasets of the type "${datasetType}", but does not define it.`);
    const dataId = requiredValues(repo.universe, type, dataset.dataId);
    const identity = { datasetType, values: Object.values(dataId), extension: extensionOf(path) };
    const file =
      files.get(path) ??
      (await transferFile(batch, identity, fileInside(options.directory, path), options.transfer ?? "copy"));
    files.set(path, file);
    if (sha256 !== undefined && file.sha256 !== sha256) {
      throw new UserError("this file was altered after it was exported.", {
        where: join(options.directory, path),
        hint: "Copy the export again.",
      });
    }
    staged.push({ datasetType, dataId, run, quantumKey, ...file });
  }
  batch.finish();
  return staged;
}

async function register(
  session: Session,
  parcel: Parcel,
  datasets: readonly Staged[],
): Promise<Omit<ExchangeResult, "warnings">> {
  const records = await insertRecords(session, parcel.records, "refuse");
  for (const type of parcel.datasetTypes) await registerDatasetType(session, type);
  for (const { name, kind } of parcel.collections) await registerCollection(session, name, kind);
  const known = await findStaged(session, datasets);
  const clash = datasets.find((dataset, index) => known[index] && known[index].sha256 !== dataset.sha256);
  if (clash) {
    throw new UserError(`the run "${clash.run}" has other ${clash.datasetType} datasets here than in the export.`, {
      hint: "Keep the export's collections apart with --prefix.",
    });
  }
  for (const [run, list] of groupBy(datasets, (dataset) => dataset.run))
    await commitBatch(session, { run, datasets: list });
  for (const [run, list] of groupBy(parcel.tombstones, (tombstone) => tombstone.run))
    await commitBatch(session, { run, tombstones: list });
  await addMembers(session, parcel, datasets);
  await mergeChains(session, parcel);
  return {
    records,
    datasets: known.filter((dataset) => !dataset).length,
    quanta: await addProvenance(session, parcel),
  };
}

/** What each one's run has for its type and data ID. */
async function findStaged(session: Session, datasets: readonly Staged[]): Promise<(DatasetRef | undefined)[]> {
  const found = new Map<Staged, DatasetRef | undefined>();
  for (const list of groupBy(datasets, ({ datasetType, run }) => `${datasetType} ${run}`).values()) {
    const type = session.catalog.type(list[0].datasetType);
    const refs = await lookUpDatasets(
      session,
      type,
      list.map(({ dataId }) => type.group.key(dataId)),
      [list[0].run],
    );
    const byKey = new Map(refs.map((ref) => [type.group.key(ref.dataId), ref]));
    for (const dataset of list) found.set(dataset, byKey.get(type.group.key(dataset.dataId)));
  }
  return datasets.map((dataset) => found.get(dataset));
}

async function addMembers(session: Session, parcel: Parcel, datasets: readonly Staged[]): Promise<void> {
  for (const [name, members] of groupBy(parcel.members, ({ collection }) => collection)) {
    const refs = (await findStaged(
      session,
      members.map(({ dataset }) => datasets[dataset]),
    )) as DatasetRef[];
    const always = { beginMjdTai: null, endMjdTai: null };
    if (session.catalog.collection(name).kind === "tagged") await tagDatasets(session, name, refs);
    else
      await certify(
        session,
        name,
        members.map(({ validity = always }, index) => ({ dataset: refs[index], validity })),
      );
  }
}

/** A chain that the repo already has keeps its order, and gains what it lacked at its front. */
async function mergeChains(session: Session, parcel: Parcel): Promise<void> {
  for (const { name, children } of parcel.collections.filter(({ kind }) => kind === "chain")) {
    const present = session.catalog.collection(name).children;
    const added = children.filter((child) => !present.includes(child));
    await setChain(session, name, [...added, ...present]);
  }
}

async function addProvenance(session: Session, { quanta, runs }: Parcel): Promise<number> {
  for (const { run, provenance } of runs) {
    if ((await getRunProvenance(session, run)) === undefined) await setRunProvenance(session, run, provenance);
  }
  const identify = ({ run, label, dataId, key, status }: QuantumRecord): string =>
    canonicalText([run, label, dataId, key, status]);
  const known = new Set(
    (await queryQuanta(session, { runs: [...new Set(quanta.map(({ run }) => run))] })).map(identify),
  );
  const fresh = quanta.filter((quantum) => !known.has(identify(quantum)));
  await insertQuanta(session, fresh);
  return fresh.length;
}
