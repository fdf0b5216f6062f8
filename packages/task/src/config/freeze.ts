import { UserError } from "@skyloom/base";
import type { TaskClass } from "../task.ts";
import { choiceKey, type Draft, draftOfTask, type GroupDraft } from "./draft.ts";
import type { Overrides } from "./field-types.ts";
import { applyInCode, registryEntryDraft } from "./override.ts";

export type FrozenConfig = Readonly<Record<string, unknown>>;

const taskOfConfig = new WeakMap<object, TaskClass>();

/** The task that a frozen config was made for. For a subtask's config, this is its target. */
export function taskClassOf(config: object): TaskClass | undefined {
  return taskOfConfig.get(config);
}

export function freezeConfig(taskClass: TaskClass, draft: GroupDraft, path: readonly string[] = []): FrozenConfig {
  const config = freezeGroup(draft, path);
  taskOfConfig.set(config, taskClass);
  return config;
}

/** A task's defaults with `overrides` applied. A config that is already frozen for that task is kept. */
export function makeConfig(taskClass: TaskClass, overrides: Overrides): FrozenConfig {
  if (taskClassOf(overrides) === taskClass) return overrides;
  const draft = draftOfTask(taskClass, applyInCode);
  applyInCode(draft, overrides);
  return freezeConfig(taskClass, draft);
}

function freezeGroup(draft: GroupDraft, path: readonly string[]): FrozenConfig {
  const entries = [...draft.children].map(([name, child]) => [name, freeze(child, [...path, name])]);
  return Object.freeze(Object.fromEntries(entries));
}

function freeze(draft: Draft, path: readonly string[]): unknown {
  if (draft.kind === "group") return freezeGroup(draft, path);
  if (draft.kind === "subtask") return freezeConfig(draft.target, draft.config, path);
  if (draft.kind === "registry") {
    const key = choiceKey(draft.field);
    const config: Record<string, unknown> = { [key]: key === "name" ? draft.chosen[0] : Object.freeze(draft.chosen) };
    for (const name of draft.chosen) {
      config[name] = freezeConfig(draft.field.registry.get(name), registryEntryDraft(draft, name), [...path, name]);
    }
    return Object.freeze(config);
  }
  if (draft.value !== undefined) return draft.value;
  throw new UserError(`the config field "${path.join(".")}" has no default.`, {
    hint: `Set it to ${draft.field.expects}. ${draft.field.doc}`,
  });
}
