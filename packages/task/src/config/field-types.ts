import type { TaskRegistry } from "../registry.ts";
import type { TaskClass } from "../task.ts";

/** A JSON Schema, for editors that complete pipeline files. */
export type JsonSchema = Readonly<Record<string, unknown>>;

/** Config values by name. Nested objects and dotted names (`"psf.order": 2`) both work. */
export type Overrides = Readonly<Record<string, unknown>>;

/** A setting that holds a value of type `T`. */
export interface ValueField<T = unknown> {
  readonly kind: "value";
  /** What it accepts, in words, such as "a number, at least 0". */
  readonly expects: string;
  readonly doc: string;
  /** Undefined where the user must give a value. */
  readonly default: T | undefined;
  readonly unit?: string;
  /** Why the field no longer does anything. Setting it gives a warning. */
  readonly deprecated?: string;
  /** False for a setting that cannot change a product, so that changing it redoes nothing. */
  readonly affectsResult: boolean;
  /** The value is the path of a file, which counts by its content. */
  readonly isFile: boolean;
  readonly schema: JsonSchema;
  /** Checks and converts what the user gave. Throws `BadValue`. */
  parse(given: unknown): T;
}

export interface GroupField<F extends Fields = Fields> {
  readonly kind: "group";
  readonly doc: string;
  readonly fields: F;
}

/** A subtask that can be retargeted to another task with the same methods. */
export interface SubtaskField<C extends TaskClass = TaskClass> {
  readonly kind: "subtask";
  readonly doc: string;
  readonly target: C;
  readonly defaults: Overrides;
}

/** One subtask chosen by `name`, or several by `names`, from a registry. */
export interface RegistryField<T = unknown, Choice extends string | readonly string[] = string | readonly string[]> {
  readonly kind: "registry";
  readonly doc: string;
  readonly registry: TaskRegistry<T>;
  readonly default: Choice;
  readonly defaults: Overrides;
}

export type Field = ValueField | GroupField | SubtaskField | RegistryField;

export interface Fields {
  readonly [name: string]: Field;
}

type ChoiceOf<Choice> = Choice extends string ? { readonly name: string } : { readonly names: readonly string[] };

type ValueOf<F> =
  F extends ValueField<infer T>
    ? T
    : F extends GroupField<infer Inner>
      ? ConfigOf<Inner>
      : F extends SubtaskField<infer C>
        ? ConfigOf<C["fields"]>
        : F extends RegistryField<unknown, infer Choice>
          ? ChoiceOf<Choice> & { readonly [entry: string]: unknown }
          : never;

/** The frozen config that a set of fields gives. */
export type ConfigOf<F> = { readonly [Name in keyof F]: ValueOf<F[Name]> };

type OverrideOf<F> =
  F extends ValueField<infer T>
    ? T
    : F extends GroupField<infer Inner>
      ? ConfigOverrides<Inner>
      : F extends SubtaskField<infer C>
        ? (ConfigOverrides<C["fields"]> & { readonly target?: never }) | (Overrides & { readonly target: TaskClass })
        : Overrides;

/** Values for some of a set of fields. */
export type ConfigOverrides<F> = { readonly [Name in keyof F]?: OverrideOf<F[Name]> } & {
  readonly [dotted: `${string}.${string}`]: unknown;
};

type SubtaskOf<F> =
  F extends SubtaskField<infer C>
    ? InstanceType<C>
    : F extends RegistryField<infer T, infer Choice>
      ? Choice extends string
        ? T
        : readonly T[]
      : never;

/** The subtasks that a set of fields gives. A choice of several from a registry gives an array, in the order chosen. */
export type SubtasksOf<F> = {
  readonly [Name in keyof F as F[Name] extends { kind: "subtask" | "registry" } ? Name : never]: SubtaskOf<F[Name]>;
};
