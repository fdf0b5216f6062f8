import type { TaskClass } from "../task.ts";
import type { Field, Fields, Overrides, RegistryField, SubtaskField, ValueField } from "./field-types.ts";

/** Where a value was set. */
export interface Origin {
  /** Such as `night.yaml:9` or `command line`. */
  readonly where: string;
  /** What relative paths in the value are relative to. */
  readonly folder: string;
}

// A draft is a config while overrides are still being applied: a mutable tree, shaped like its fields.

export interface ValueDraft {
  readonly kind: "value";
  readonly field: ValueField;
  value: unknown;
  origin?: Origin;
}

export interface GroupDraft {
  readonly kind: "group";
  readonly children: ReadonlyMap<string, Draft>;
}

export interface SubtaskDraft {
  readonly kind: "subtask";
  readonly field: SubtaskField;
  target: TaskClass;
  config: GroupDraft;
  origin?: Origin;
}

export interface RegistryDraft {
  readonly kind: "registry";
  readonly field: RegistryField;
  chosen: readonly string[];
  /** Made on first use, as an entry may be configured before it is chosen. */
  readonly entries: Map<string, GroupDraft>;
  origin?: Origin;
}

export type Draft = ValueDraft | GroupDraft | SubtaskDraft | RegistryDraft;

/** Applies the defaults that a class or a field declares. Passed in, since applying overrides also makes drafts. */
type ApplyDefaults = (draft: Draft, defaults: Overrides) => void;

/** The key under which a registry field's choice is set. */
export function choiceKey(field: RegistryField): "name" | "names" {
  return typeof field.default === "string" ? "name" : "names";
}

export function draftOfTask(taskClass: TaskClass, apply: ApplyDefaults): GroupDraft {
  const draft = draftOfFields(taskClass.fields, apply);
  for (const defaults of taskClass.defaults) apply(draft, defaults);
  return draft;
}

function draftOfFields(fields: Fields, apply: ApplyDefaults): GroupDraft {
  const children = Object.entries(fields).map(([name, field]) => [name, draftOfField(field, apply)] as const);
  return { kind: "group", children: new Map(children) };
}

function draftOfField(field: Field, apply: ApplyDefaults): Draft {
  if (field.kind === "value") return { kind: "value", field, value: field.default };
  if (field.kind === "group") return draftOfFields(field.fields, apply);
  const draft: Draft =
    field.kind === "subtask"
      ? { kind: "subtask", field, target: field.target, config: draftOfTask(field.target, apply) }
      : { kind: "registry", field, chosen: [field.default].flat(), entries: new Map() };
  apply(draft, field.defaults);
  return draft;
}
