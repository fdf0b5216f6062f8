import { canonicalText, sha256, UserError } from "@skyloom/base";
import {
  type ConfiguredTask,
  configureTask,
  isPipelineTaskClass,
  type LoadedTask,
  type Override,
  type Resources,
  type TaskLoader,
  taskIdentity,
} from "@skyloom/task";
import { overridesOf } from "./config-blocks.ts";
import { resolveConnections } from "./connections.ts";
import type { InstrumentFile, OverrideCondition, Repeat, TaskNode, TaskVariant } from "./pipeline.ts";
import { YamlNode } from "./yaml-node.ts";

/** A task as a pipeline lists it, with its class loaded and its config not yet applied. */
interface TaskRecipe {
  readonly label: string;
  readonly where: string;
  readonly loaded: LoadedTask;
  readonly resources: Resources;
  readonly repeat?: Repeat;
  readonly fromPipeline: readonly Override[];
  readonly conditional: readonly (OverrideCondition & { readonly overrides: readonly Override[] })[];
  readonly fromCommandLine: readonly Override[];
  /** Throws if this config breaks one of the pipeline's contracts. */
  checkVariant(task: ConfiguredTask): void;
}

async function instrumentOverrides({ label, loaded }: TaskRecipe, instrument: InstrumentFile): Promise<Override[]> {
  const section = YamlNode.of(instrument.yaml, instrument.path)
    .entries()
    .find(([key]) => key.toLowerCase() === "config");
  const byTask = new Map(section?.[1].entries());
  const blocks = [loaded.name, label].flatMap((key) => byTask.get(key)?.items() ?? []);
  return overridesOf(blocks, loaded.taskClass, new Map());
}

/** The pipeline graph is the same for all data IDs, so a variant can only do without some of the base's connections. */
function checkConnections(variant: TaskVariant, base: TaskVariant, where: string): void {
  const known = [...base.inputs, ...base.outputs];
  for (const { name, datasetType } of [...variant.inputs, ...variant.outputs]) {
    if (known.some((connection) => connection.name === name && connection.datasetType === datasetType)) continue;
    throw new UserError(`an instrument file or an override changes the connection "${name}".`, {
      where,
      hint: "Connections hold for all data IDs. Set it in the task's own config, or with -c.",
    });
  }
}

export async function makeTaskNode(loader: TaskLoader, recipe: TaskRecipe): Promise<TaskNode> {
  const { label, loaded, repeat } = recipe;
  const where = `${recipe.where}: ${label}`;
  if (!isPipelineTaskClass(loaded.taskClass)) {
    const hint = "Use it as the target of a subtask, or make a pipeline task with defineTask.";
    throw new UserError(`${loaded.name} has no inputs and outputs, so a pipeline cannot run it.`, { where, hint });
  }
  if (!("run" in loaded.taskClass.prototype)) {
    throw new UserError(`${loaded.name} has no run function.`, { where, hint: "Give one to defineTask." });
  }
  const { dimensions, instrumentKeys, resources } = loaded.taskClass.definition;
  if (repeat && !dimensions.includes("cycle")) {
    throw new UserError(`${loaded.name} cannot repeat.`, {
      where,
      hint: 'A task that repeats has the dimension "cycle".',
    });
  }

  async function configure(before: readonly Override[], matched: readonly number[]): Promise<TaskVariant> {
    const conditional = matched.flatMap((index) => recipe.conditional[index].overrides);
    const overrides = [...before, ...recipe.fromPipeline, ...conditional, ...recipe.fromCommandLine];
    const task = await configureTask(loader, loaded, overrides).catch((error) => {
      throw error instanceof UserError ? new UserError(error.message, { where: label, cause: error }) : error;
    });
    const identity = await taskIdentity(loader, task);
    return {
      task,
      identity,
      digest: sha256(canonicalText(identity)),
      ...(await resolveConnections(loader, task, where)),
    };
  }

  const base = await configure([], []);
  const variants = new Map<string, Promise<TaskVariant>>();

  async function makeVariant(instrument: InstrumentFile | undefined, matched: readonly number[]): Promise<TaskVariant> {
    const before = instrument ? await instrumentOverrides(recipe, instrument) : [];
    if (before.length + matched.length === 0) return base;
    const variant = await configure(before, matched);
    checkConnections(variant, base, where);
    recipe.checkVariant(variant.task);
    return variant;
  }

  return {
    label,
    where: recipe.where,
    dimensions,
    instrumentKeys,
    resources: { ...resources, ...recipe.resources },
    repeat,
    base,
    inputs: base.inputs,
    outputs: base.outputs,
    conditions: recipe.conditional.map(({ query, where }) => ({ query, where })),
    variant(instrument, matched) {
      const key = `${matched}/${instrument?.path}`;
      const variant = variants.get(key) ?? makeVariant(instrument, matched);
      variants.set(key, variant);
      return variant;
    },
  };
}
