import { readFileSync } from "node:fs";
import { canonicalText, explainFileError, isMapping, messageOf, sha256, UserError } from "@skyloom/base";
import { draftOfTask } from "./config/draft.ts";
import { type FrozenConfig, freezeConfig } from "./config/freeze.ts";
import { applyInCode, applyOverride, type Override } from "./config/override.ts";
import { idleSettingsOf, type Setting, settingsOf } from "./config/settings.ts";
import { isPipelineTaskClass } from "./define-task.ts";
import { registrantOf } from "./plugins/linker.ts";
import type { LoadedTask, TaskLoader } from "./plugins/task-loader.ts";
import type { TaskClass } from "./task.ts";

/** A task with its whole config, as plain JSON, for workers and for provenance. */
export interface TaskSpec {
  readonly source: string;
  /** By dotted path, in the order to apply them. */
  readonly config: Readonly<Record<string, unknown>>;
}

/** All about a task that can change its products, in parts that can be compared. */
export interface TaskIdentity {
  /** Digests: the task's own under `task`, and those of replaced or plugged-in subtasks under their paths. */
  readonly code: Readonly<Record<string, string>>;
  /** Each value as text, by path. A file is given as `sha256:...`. */
  readonly config: Readonly<Record<string, string>>;
}

export interface ConfiguredTask extends LoadedTask {
  /** Give this to `construct` to make the task. */
  readonly config: FrozenConfig;
  readonly settings: readonly Setting[];
  readonly spec: TaskSpec;
  /** About settings that were given but do nothing. */
  readonly warnings: readonly string[];
}

/** Applies overrides to a task's defaults, in order, loading any subtask targets that they name. */
export async function configureTask(
  loader: TaskLoader,
  task: LoadedTask,
  overrides: readonly Override[],
): Promise<ConfiguredTask> {
  const draft = draftOfTask(task.taskClass, applyInCode);
  const sources = new Map<TaskClass, string>();
  for (const override of overrides) {
    const steps = applyOverride(draft, override);
    for (let step = steps.next(); !step.done; ) {
      const { taskClass, source } = await loader.loadTask(step.value.specifier, step.value.origin);
      sources.set(taskClass, source);
      step = steps.next(taskClass);
    }
  }
  const config = freezeConfig(task.taskClass, draft);
  const settings = [...settingsOf(draft)];
  const spec = {
    source: task.source,
    config: Object.fromEntries(settings.flatMap((setting) => specEntry(setting, sources))),
  };
  const warnings = [
    ...settings.flatMap(deprecationWarning),
    ...[...idleSettingsOf(draft)].map(
      ({ origin, path }) => `${origin?.where}: ${path} has no effect, as that entry is not chosen.`,
    ),
  ];
  return { ...task, config, settings, spec, warnings };
}

/** The task that `spec` describes. */
export async function restoreTask(loader: TaskLoader, spec: TaskSpec): Promise<ConfiguredTask> {
  const origin = { where: "the stored pipeline", folder: process.cwd() };
  const overrides = Object.entries(spec.config).map(([path, value]) => ({ path, value, origin: () => origin }));
  return configureTask(loader, await loader.loadTask(spec.source), overrides);
}

export async function taskIdentity(loader: TaskLoader, task: ConfiguredTask): Promise<TaskIdentity> {
  const code: Record<string, string> = { task: await loader.codeDigest(task.source) };
  const config: Record<string, string> = {};
  for (const name of namedStorageClasses(task.taskClass)) {
    const source = loader.storageClassSource(name);
    if (source) code[`the storage class ${name}`] = await loader.codeDigest(source);
  }
  for (const setting of task.settings) {
    const { path } = setting;
    if (setting.kind === "target") {
      // A default target is imported by its parent, and so is part of the parent's code.
      const source = task.spec.config[path];
      if (typeof source === "string") code[path] = await loader.codeDigest(source);
    } else if (setting.kind === "choice") {
      config[path] = canonicalText(setting.value);
      for (const name of [setting.value].flat()) {
        const plugin = registrantOf(setting.registry.get(name));
        if (plugin) code[path.replace(/names?$/, name)] = await loader.codeDigest(plugin);
      }
    } else if (setting.field.affectsResult) {
      config[path] =
        setting.field.isFile && setting.value !== null ? fileDigest(setting) : canonicalText(setting.value);
    }
  }
  return { code, config };
}

/** A storage class that is given as an object is part of the task's own code. One that is given by name is not. */
function namedStorageClasses(taskClass: TaskClass): string[] {
  if (!isPipelineTaskClass(taskClass)) return [];
  const { inputs, outputs } = taskClass.definition;
  return Object.values({ ...inputs, ...outputs }).flatMap(({ storageClass }) =>
    typeof storageClass === "string" ? storageClass : [],
  );
}

function fileDigest({ value, path, origin }: Setting): string {
  try {
    return `sha256:${sha256(readFileSync(String(value)))}`;
  } catch (error) {
    const reason = messageOf(explainFileError(error, String(value)));
    throw new UserError(`cannot read the file for ${path}. ${reason}`, { where: origin?.where });
  }
}

function deprecationWarning(setting: Setting): string[] {
  if (setting.kind !== "value" || !setting.field.deprecated || !setting.origin) return [];
  return [`${setting.origin.where}: ${setting.path} has no effect. ${setting.field.deprecated}`];
}

function specEntry(setting: Setting, sources: ReadonlyMap<TaskClass, string>): [string, unknown][] {
  if (setting.kind === "target") return setting.origin ? [[setting.path, sources.get(setting.value)]] : [];
  // A default file ships with the code, and its path differs from one installation to the next.
  const isOmitted = setting.kind === "value" && (setting.field.deprecated || (setting.field.isFile && !setting.origin));
  return isOmitted ? [] : [[setting.path, toJson(setting.value)]];
}

/** JSON has no infinities, but number fields read them back from text. */
function toJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(toJson);
  if (isMapping(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toJson(item)]));
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}
