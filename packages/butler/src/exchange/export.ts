import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { explainFileError, UserError, writeFileAtomic } from "@skyloom/base";
import type { DatasetRef } from "../datasets/dataset.ts";
import { separateLongLists } from "../provenance/store.ts";
import type { Repo } from "../repo/repo.ts";
import { stringifyJson } from "../storage/json-storage.ts";
import { extensionOf } from "../storage/location.ts";
import { transferFile } from "../storage/transfer.ts";
import { WriteBatch } from "../storage/write-batch.ts";
import { gather } from "./gather.ts";
import { copyInstrumentFiles } from "./instrument-files.ts";
import { type ExchangeResult, type ExportOptions, MANIFEST_FILE, MANIFEST_FORMAT, type Parcel } from "./parcel.ts";

/** Marks a folder whose export has not finished, so that the same command can go on with it. */
const UNFINISHED_MARK = ".skyloom-export";

/** The manifest is written last, so a folder that has one holds a whole export. */
export async function exportDatasets(repo: Repo, folder: string, options: ExportOptions): Promise<ExchangeResult> {
  requireFree(folder);
  const { parcel, datasets, warnings } = await repo.registry.read((session) => gather(session, options));
  writeFileAtomic(join(folder, UNFINISHED_MARK), "");
  const paths = await copyFiles(repo, new WriteBatch(folder), datasets);
  copyInstrumentFiles(
    repo.datastore.root,
    folder,
    (parcel.records.instrument ?? []).map(({ name }) => name),
  );
  const placed = parcel.datasets.map((dataset, index) => ({ ...dataset, path: paths[index] }));
  writeFileAtomic(join(folder, MANIFEST_FILE), manifestChunks({ ...parcel, datasets: placed }));
  rmSync(join(folder, UNFINISHED_MARK));
  return {
    datasets: datasets.length,
    records: Object.values(parcel.records).flat().length,
    quanta: parcel.quanta.length,
    warnings,
  };
}

function requireFree(folder: string): void {
  try {
    if (!existsSync(folder) || existsSync(join(folder, UNFINISHED_MARK)) || readdirSync(folder).length === 0) return;
  } catch (error) {
    throw explainFileError(error, folder);
  }
  throw new UserError("this folder is not empty.", { where: folder, hint: "Export to a new folder." });
}

async function copyFiles({ universe }: Repo, target: WriteBatch, datasets: readonly DatasetRef[]): Promise<string[]> {
  const copies = new Map<string, string>();
  for (const { datasetType, dataId, path, sha256 } of datasets) {
    if (copies.has(path)) continue;
    const values = universe.group(Object.keys(dataId)).required.map((name) => dataId[name]);
    const copy = await transferFile(target, { datasetType, values, extension: extensionOf(path) }, path, "copy");
    if (copy.sha256 !== sha256) {
      throw new UserError("this file was altered, so it cannot be exported.", {
        where: path,
        hint: "`skyloom verify` lists all such files.",
      });
    }
    copies.set(path, copy.location);
  }
  target.finish();
  target.flushFolders(copies.values());
  return datasets.map(({ path }) => copies.get(path) ?? "");
}

/** One item to a line, which keeps a large manifest readable and quick to write. */
function* manifestChunks({ records, quanta, ...lists }: Parcel): Generator<string> {
  const listText = (items: readonly unknown[]): string =>
    `[${items.map((item) => `\n${stringifyJson(item)}`).join()}\n]`;
  const { inputs, longLists } = separateLongLists(quanta);
  const sections = {
    ...lists,
    quanta: quanta.map((quantum, index) => ({ ...quantum, inputs: inputs[index] })),
    inputLists: [...longLists].map(([digest, content]) => ({ digest, ...content })),
  };
  yield `{"skyloomExport": ${MANIFEST_FORMAT},\n"records": {`;
  yield Object.entries(records)
    .map(([name, items]) => `\n"${name}": ${listText(items)}`)
    .join();
  yield "}";
  for (const [name, items] of Object.entries(sections)) yield `,\n"${name}": ${listText(items)}`;
  yield "}\n";
}
