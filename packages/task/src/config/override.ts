import { resolve } from "node:path";
import { inspect } from "node:util";
import { isMapping, suggest, UserError } from "@skyloom/base";
import type { TaskClass } from "../task.ts";
import {
  choiceKey,
  type Draft,
  draftOfTask,
  type GroupDraft,
  type Origin,
  type RegistryDraft,
  type SubtaskDraft,
  type ValueDraft,
} from "./draft.ts";
import type { Overrides, ValueField } from "./field-types.ts";
import { BadValue } from "./value-parsers.ts";

/** A value for a field, or a mapping of values for the fields under it. */
export interface Override {
  /** Such as `sourceSelector.name`. Empty for the whole config. */
  readonly path: string;
  readonly value: unknown;
  /** Other readings of text from the command line, tried in turn if the field refuses `value`. */
  readonly alternatives?: readonly unknown[];
  /** Where the entry at `keys` inside `value` was written. Undefined for a default. */
  origin(keys: readonly string[]): Origin | undefined;
}

/** A subtask's target that was given by name. Whoever drives `applyOverride` loads it and passes the class back. */
interface TargetRequest {
  readonly specifier: string;
  readonly origin: Origin | undefined;
}

type OverrideSteps = Generator<TargetRequest, void, TaskClass>;

/** How far one override has come through the config. */
interface Cursor {
  readonly override: Override;
  /** The field names passed. */
  readonly done: readonly string[];
  /** The field names of a dotted key that are still to pass. */
  readonly rest: readonly string[];
  /** The keys passed inside the override's value. */
  readonly keys: readonly string[];
  readonly value: unknown;
}

export function applyOverride(draft: Draft, override: Override): OverrideSteps {
  const rest = override.path === "" ? [] : override.path.split(".");
  return visit(draft, { override, done: [], rest, keys: [], value: override.value });
}

/** Applies values that were written in code, where a target is a class and so needs no loading. */
export function applyInCode(draft: Draft, values: Overrides): void {
  const step = applyOverride(draft, { path: "", value: values, origin: () => undefined }).next();
  if (step.done) return;
  throw new UserError(`the target "${step.value.specifier}" is a name.`, { hint: "In code, give the task's class." });
}

export function registryEntryDraft(draft: RegistryDraft, name: string): GroupDraft {
  const entry = draft.entries.get(name) ?? draftOfTask(draft.field.registry.get(name), applyInCode);
  draft.entries.set(name, entry);
  return entry;
}

const originAt = (cursor: Cursor): Origin | undefined => cursor.override.origin(cursor.keys);

const show = (value: unknown): string => inspect(value, { breakLength: Infinity, maxStringLength: 80, depth: 1 });

function refuse(cursor: Cursor, what: string, hint?: string): never {
  throw new UserError(what, { where: originAt(cursor)?.where, hint });
}

function* visit(draft: Draft, cursor: Cursor): OverrideSteps {
  if (draft.kind === "value") return assign(draft, cursor);
  if (cursor.rest.length === 0) return yield* visitEntries(draft, cursor);
  const [name, ...rest] = cursor.rest;
  const next = { ...cursor, done: [...cursor.done, name], rest };
  if (draft.kind === "subtask" && name === "target" && rest.length === 0) return yield* retarget(draft, next);
  if (draft.kind === "registry" && name === choiceKey(draft.field) && rest.length === 0) return choose(draft, next);
  const child = childOf(draft, name);
  if (!child) refuse(cursor, `there is no config field "${next.done.join(".")}".`, suggest(name, childNames(draft)));
  yield* visit(child, next);
}

function childOf(draft: Exclude<Draft, ValueDraft>, name: string): Draft | undefined {
  if (draft.kind !== "registry") return (draft.kind === "group" ? draft : draft.config).children.get(name);
  return draft.field.registry.names().includes(name) ? registryEntryDraft(draft, name) : undefined;
}

function childNames(draft: Exclude<Draft, ValueDraft>): string[] {
  if (draft.kind === "group") return [...draft.children.keys()];
  if (draft.kind === "subtask") return ["target", ...draft.config.children.keys()];
  return [choiceKey(draft.field), ...draft.field.registry.names()];
}

/** Retargeting replaces a subtask's fields, so it goes before the other entries of a mapping, outermost first. */
function retargetRank(key: string): number {
  const names = key.split(".");
  return names.at(-1) === "target" ? names.length : Number.MAX_SAFE_INTEGER;
}

function* visitEntries(draft: Exclude<Draft, ValueDraft>, cursor: Cursor): OverrideSteps {
  const { value } = cursor;
  if (!isMapping(value)) {
    const name = cursor.done.join(".");
    const examples = childNames(draft).map((child) => [...cursor.done, child].join("."));
    const what = `${name || "config"} holds several fields, so it cannot be ${show(value)}.`;
    refuse(cursor, what, `Set one of them, such as ${examples.slice(0, 3).join(" or ")}.`);
  }
  for (const key of Object.keys(value).sort((a, b) => retargetRank(a) - retargetRank(b))) {
    if (value[key] === undefined) continue;
    yield* visit(draft, { ...cursor, rest: key.split("."), keys: [...cursor.keys, key], value: value[key] });
  }
}

/** A copy of a dict's value with the entry at `keys` replaced. */
function withEntry(current: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  const entries = isMapping(current) ? current : {};
  return { ...entries, [key]: withEntry(entries[key], rest, value) };
}

function accepts(field: ValueField, given: unknown): boolean {
  try {
    field.parse(given);
    return true;
  } catch {
    return false;
  }
}

function assign(draft: ValueDraft, cursor: Cursor): void {
  const origin = originAt(cursor);
  const given = withEntry(draft.value, cursor.rest, cursor.value);
  const alternatives = (cursor.override.alternatives ?? []).map((value) => withEntry(draft.value, cursor.rest, value));
  try {
    const value = draft.field.parse([given, ...alternatives].find((reading) => accepts(draft.field, reading)) ?? given);
    draft.value = draft.field.isFile && typeof value === "string" ? resolve(origin?.folder ?? "", value) : value;
    draft.origin = origin;
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    refuse(cursor, `${cursor.done.join(".")} must be ${draft.field.expects}, not ${show(given)}.`, error.hint);
  }
}

function choose(draft: RegistryDraft, cursor: Cursor): void {
  const { registry } = draft.field;
  const chosen: unknown[] = [cursor.value].flat();
  if (choiceKey(draft.field) === "name" && Array.isArray(cursor.value)) {
    refuse(cursor, `${cursor.done.join(".")} takes one name, not a list.`, suggest("", registry.names()));
  }
  for (const name of chosen.map(String)) {
    if (registry.names().includes(name)) continue;
    const hint = `${suggest(name, registry.names())} A plugin that adds one must be listed under "plugins:".`;
    refuse(cursor, `there is no ${registry.kind} named "${name}".`, hint);
  }
  draft.chosen = [...new Set(chosen.map(String))];
  draft.origin = originAt(cursor);
}

/** The check is by shape, as `Task` itself is defined in terms of configs. */
export function isTaskClass(value: unknown): value is TaskClass {
  return typeof value === "function" && "fields" in value && "makeField" in value;
}

function* retarget(draft: SubtaskDraft, cursor: Cursor): OverrideSteps {
  const origin = originAt(cursor);
  const target = typeof cursor.value === "string" ? yield { specifier: cursor.value, origin } : cursor.value;
  const name = cursor.done.join(".");
  if (!isTaskClass(target)) {
    refuse(cursor, `${name} must name a task, not ${show(target)}.`, "Write it as ./tasks.ts#MyTask.");
  }
  const original = draft.field.target;
  const missing = original.requiredMethods.filter(
    (method) => method in original.prototype && !(method in target.prototype),
  );
  if (missing.length > 0) {
    const what = `${name} cannot be ${show(cursor.value)}: it has no method ${missing.join(" or ")}.`;
    refuse(cursor, what, `It must stand in for ${original.name}. Extend that class, or give it the same methods.`);
  }
  if (target === draft.target) return;
  draft.target = target;
  draft.origin = origin;
  draft.config = draftOfTask(target, applyInCode);
  // The parent's defaults for this subtask name the original's fields, which only its subclasses are sure to have.
  if (target === original || target.prototype instanceof original) applyInCode(draft.config, draft.field.defaults);
}
