import type { TaskRegistry } from "../registry.ts";
import type { TaskClass } from "../task.ts";
import { choiceKey, type Draft, draftOfTask, type Origin } from "./draft.ts";
import type { ValueField } from "./field-types.ts";
import { applyInCode, registryEntryDraft } from "./override.ts";

interface SettingBase {
  /** Such as `sourceSelector.science.doFlags`. */
  readonly path: string;
  readonly doc: string;
  /** Undefined for a default. */
  readonly origin?: Origin;
}

/** One thing that a user can set in a config, with its present value. */
export type Setting = SettingBase &
  (
    | { readonly kind: "value"; readonly value: unknown; readonly field: ValueField }
    | { readonly kind: "target"; readonly value: TaskClass }
    | { readonly kind: "choice"; readonly value: string | readonly string[]; readonly registry: TaskRegistry }
  );

/** The settings that are in use, each target or choice before the fields that it brings. */
export function* settingsOf(draft: Draft, path: readonly string[] = []): Generator<Setting> {
  const dotted = (...names: string[]): string => [...path, ...names].join(".");
  if (draft.kind === "group") {
    for (const [name, child] of draft.children) yield* settingsOf(child, [...path, name]);
    return;
  }
  const common = { doc: draft.field.doc, origin: draft.origin };
  if (draft.kind === "value") {
    yield { ...common, kind: "value", path: dotted(), value: draft.value, field: draft.field };
  } else if (draft.kind === "subtask") {
    yield { ...common, kind: "target", path: dotted("target"), value: draft.target };
    yield* settingsOf(draft.config, path);
  } else {
    const key = choiceKey(draft.field);
    const value = key === "name" ? draft.chosen[0] : draft.chosen;
    yield { ...common, kind: "choice", path: dotted(key), value, registry: draft.field.registry };
    for (const name of draft.chosen) yield* settingsOf(registryEntryDraft(draft, name), [...path, name]);
  }
}

/** Settings that the user gave for registry entries that are not chosen, and which therefore do nothing. */
export function* idleSettingsOf(draft: Draft, path: readonly string[] = []): Generator<Setting> {
  if (draft.kind === "subtask") yield* idleSettingsOf(draft.config, path);
  if (draft.kind === "group") {
    for (const [name, child] of draft.children) yield* idleSettingsOf(child, [...path, name]);
  }
  if (draft.kind !== "registry") return;
  for (const [name, entry] of draft.entries) {
    if (draft.chosen.includes(name)) yield* idleSettingsOf(entry, [...path, name]);
    else yield* [...settingsOf(entry, [...path, name])].filter((setting) => setting.origin);
  }
}

/** A task's settings with their defaults. */
export function defaultSettings(taskClass: TaskClass): Setting[] {
  return [...settingsOf(draftOfTask(taskClass, applyInCode))];
}
