import type { DataIdInput } from "@skyloom/butler";
import type { ReproduceOptions, Reproduction } from "@skyloom/executor";
import type { CollectionDiff, Explanation, History, HistoryQuery } from "@skyloom/pipeline";
import { host } from "./host.ts";
import { type RepoLike, withButler, workerPath } from "./pipelines.ts";

/** A dataset's lineage back to the ingested files; or, if there is no such dataset, the reason. */
export async function explainDataset(
  repo: RepoLike,
  datasetType: string,
  dataId: DataIdInput = {},
  options: { readonly collections?: readonly string[] } = {},
): Promise<Explanation> {
  const pipeline = await import("@skyloom/pipeline");
  return withButler(repo, (butler) => pipeline.explainDataset(butler, datasetType, dataId, options.collections));
}

/** Compares two runs or other collections: their products, and the config, code and inputs behind them. */
export async function diffCollections(repo: RepoLike, first: string, second: string): Promise<CollectionDiff> {
  const pipeline = await import("@skyloom/pipeline");
  return withButler(repo, (butler) => pipeline.diffCollections(butler, first, second));
}

/** The runs behind a collection, and each quantum's outcome, log, metadata, times and memory. */
export async function readHistory(repo: RepoLike, query: HistoryQuery = {}): Promise<History> {
  const pipeline = await import("@skyloom/pipeline");
  return withButler(repo, (butler) => pipeline.readHistory(butler, query));
}

/** Makes a collection's products again from their provenance alone, and compares the bytes. The repo is only read. */
export async function reproduce(repo: RepoLike, options: ReproduceOptions = {}): Promise<Reproduction> {
  const executor = await import("@skyloom/executor");
  return withButler(repo, (butler) => executor.reproduce(butler, { host, workerPath: workerPath() }, options));
}
