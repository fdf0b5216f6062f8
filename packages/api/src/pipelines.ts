import { packagePath } from "@skyloom/base";
import type { Butler as CoreButler } from "@skyloom/butler";
import type { CoordinatorOptions, RunSummary } from "@skyloom/executor";
import type { LoadPipelineOptions, Pipeline, Planner, PlannerOptions, PlanSummary } from "@skyloom/pipeline";
import { Butler } from "./butler.ts";
import { chooseExecutor, type ExecutorOptions } from "./executors.ts";
import { host } from "./host.ts";

// The engine is imported where it is used: every plugin imports this module, and so every worker does.

/** A repo's folder, or a Butler that has it open. */
export type RepoLike = string | CoreButler;

export type PlanOptions = PlannerOptions & Pick<LoadPipelineOptions, "config" | "configFiles">;

export type RunOptions = PlanOptions & ExecutorOptions & Pick<CoordinatorOptions, "failFast" | "signal" | "onEvent">;

export const workerPath = (): string => packagePath("dist", "worker.js");

export async function withButler<Result>(
  repo: RepoLike,
  use: (butler: CoreButler) => Promise<Result>,
): Promise<Result> {
  if (typeof repo !== "string") return use(repo);
  const butler = await Butler.open(repo);
  try {
    return await use(butler);
  } finally {
    await butler.close();
  }
}

export async function loadPipelineFor(butler: CoreButler, name: string, options: PlanOptions): Promise<Pipeline> {
  const { loadPipeline } = await import("@skyloom/pipeline");
  return loadPipeline(name, {
    host,
    universe: butler.universe,
    config: options.config,
    configFiles: options.configFiles,
  });
}

export async function openPlanner(
  butler: CoreButler,
  name: string,
  options: PlanOptions,
  mode: "preview" | "run",
): Promise<Planner> {
  const { Planner } = await import("@skyloom/pipeline");
  return Planner.open(butler, await loadPipelineFor(butler, name, options), options, mode);
}

/** What `runPipeline` would run and reuse, and why. It changes nothing. `pipeline` is a file or a built-in name. */
export function planPipeline(repo: RepoLike, pipeline: string, options: PlanOptions = {}): Promise<PlanSummary> {
  return withButler(repo, async (butler) => {
    const { PlanSummarizer } = await import("@skyloom/pipeline");
    const planner = await openPlanner(butler, pipeline, options, "preview");
    await planner.advance();
    return new PlanSummarizer(planner).summarize();
  });
}

/** Brings the output chain up to date with a pipeline. A quantum that fails is in the summary, and throws nothing. */
export function runPipeline(repo: RepoLike, pipeline: string, options: RunOptions = {}): Promise<RunSummary> {
  return withButler(repo, async (butler) => {
    const { Coordinator } = await import("@skyloom/executor");
    const makeExecutor = await chooseExecutor(butler.root, options);
    const planner = await openPlanner(butler, pipeline, options, "run");
    return new Coordinator(planner, { ...options, makeExecutor, workerPath: workerPath() }).run();
  });
}
