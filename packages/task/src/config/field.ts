import { refuseMisspelling } from "../misspelling.ts";
import type { ConfigOf, Fields, GroupField, JsonSchema, ValueField } from "./field-types.ts";
import {
  BadValue,
  describeRange,
  parseBoolean,
  parseChoice,
  parseDict,
  parseInteger,
  parseList,
  parseNumber,
  parseRecord,
  parseString,
  type Range,
} from "./value-parsers.ts";

interface FieldOptions<Default> {
  readonly doc: string;
  /** With null, the field may be left unset. With none, the user must set it. */
  readonly default?: Default;
  /** Lets the user unset a field that has a default, by giving null. */
  readonly optional?: boolean;
  readonly unit?: string;
  /** Why the field no longer does anything. Setting it gives a warning, and redoes nothing. */
  readonly deprecated?: string;
  /** Give false if the setting cannot change a product. Changing it then redoes nothing. */
  readonly affectsResult?: boolean;
}

/** A field of `T`, which can also be null if its options say so. */
type FieldOf<T, Options> = ValueField<Options extends { default: null } | { optional: true } ? T | null : T>;

/** The items of a list or dict: a type's name, or a field that describes one item. */
type Item = "string" | "number" | "integer" | "boolean" | ValueField;
type ItemValue<I> =
  I extends ValueField<infer T> ? T : I extends "string" ? string : I extends "boolean" ? boolean : number;
type ItemDefault<I> = I extends ValueField<infer T> ? (T extends object ? Partial<T> : T) : ItemValue<I>;

interface FieldBuilders {
  number<const O extends FieldOptions<number | null> & Range>(options: O): FieldOf<number, O>;
  integer<const O extends FieldOptions<number | null> & Range>(options: O): FieldOf<number, O>;
  boolean<const O extends FieldOptions<boolean | null>>(options: O): FieldOf<boolean, O>;
  string<const O extends FieldOptions<string | null>>(options: O): FieldOf<string, O>;
  /** A path, relative to the file that sets it. The task gets it absolute, and the file's content counts for reuse. */
  file<const O extends FieldOptions<string | null>>(options: O): FieldOf<string, O>;
  choice<const T extends string, const O extends FieldOptions<NoInfer<T> | null>>(
    options: O & { readonly choices: readonly T[] },
  ): FieldOf<T, O>;
  list<const I extends Item, const O extends FieldOptions<readonly NoInfer<ItemDefault<I>>[] | null>>(
    options: O & { readonly of: I },
  ): FieldOf<readonly ItemValue<I>[], O>;
  /** Values by name, such as a cut for each band. `cut.g: 0.1` sets one entry; `cut: {g: 0.1}` replaces them all. */
  dict<const I extends Item, const O extends FieldOptions<Readonly<Record<string, NoInfer<ItemDefault<I>>>> | null>>(
    options: O & { readonly of: I },
  ): FieldOf<Readonly<Record<string, ItemValue<I>>>, O>;
  /** Named values that are set together, for the items of a list or dict. */
  record<F extends Record<string, ValueField>>(options: { doc: string; fields: F }): ValueField<ConfigOf<F>>;
  /** Fields under a common name, each set on its own. */
  group<F extends Fields>(options: { doc: string; fields: F }): GroupField<F>;
}

type AnyOptions = FieldOptions<unknown> & Range;

const OPTIONS = ["doc", "default", "optional", "unit", "deprecated", "affectsResult", "min", "max", "above"];

function valueField(
  options: AnyOptions,
  expects: string,
  schema: JsonSchema,
  parseValue: (given: unknown) => unknown,
): ValueField {
  refuseMisspelling(`The field "${options.doc}"`, options, [...OPTIONS, "choices", "of"]);
  const nullable = options.default === null || options.optional === true;
  const parse = (given: unknown): unknown => (nullable && given === null ? null : parseValue(given));
  try {
    return {
      kind: "value",
      expects,
      doc: options.doc,
      default: options.default === undefined ? undefined : parse(options.default),
      unit: options.unit,
      deprecated: options.deprecated,
      affectsResult: options.affectsResult !== false && options.deprecated === undefined,
      isFile: false,
      schema: nullable ? { anyOf: [schema, { type: "null" }] } : schema,
      parse,
    };
  } catch (error) {
    if (!(error instanceof BadValue)) throw error;
    throw new TypeError(`The default of the field "${options.doc}" must be ${expects}.`);
  }
}

function rangeSchema(type: string, { min, max, above }: Range): JsonSchema {
  return { type, minimum: min, maximum: max, exclusiveMinimum: above };
}

function itemField(item: Item): ValueField {
  return typeof item === "string" ? builders[item]({ doc: "" }) : item;
}

const builders = {
  number: (options: AnyOptions): ValueField =>
    valueField(options, `a number${describeRange(options)}`, rangeSchema("number", options), (given) =>
      parseNumber(given, options),
    ),
  integer: (options: AnyOptions): ValueField =>
    valueField(options, `a whole number${describeRange(options)}`, rangeSchema("integer", options), (given) =>
      parseInteger(given, options),
    ),
  boolean: (options: AnyOptions): ValueField => valueField(options, "true or false", { type: "boolean" }, parseBoolean),
  string: (options: AnyOptions): ValueField => valueField(options, "text", { type: "string" }, parseString),
  file: (options: AnyOptions): ValueField => ({
    ...valueField(options, "a file's path", { type: "string" }, parseString),
    isFile: true,
  }),
  choice(options: AnyOptions & { choices: readonly string[] }): ValueField {
    const { choices } = options;
    return valueField(options, `one of ${choices.join(", ")}`, { enum: choices }, (given) =>
      parseChoice(given, choices),
    );
  },
  list(options: AnyOptions & { of: Item }): ValueField {
    const item = itemField(options.of);
    const schema = { type: "array", items: item.schema };
    return valueField(options, `a list, each item ${item.expects}`, schema, (given) => parseList(given, item.parse));
  },
  dict(options: AnyOptions & { of: Item }): ValueField {
    const item = itemField(options.of);
    const schema = { type: "object", additionalProperties: item.schema };
    return valueField(options, `a mapping, each value ${item.expects}`, schema, (given) =>
      parseDict(given, item.parse),
    );
  },
  record({ doc, fields }: { doc: string; fields: Record<string, ValueField> }): ValueField {
    const properties: Record<string, JsonSchema> = {};
    const parsers: Record<string, (given: unknown) => unknown> = {};
    for (const [name, member] of Object.entries(fields)) {
      properties[name] = { description: member.doc, ...member.schema };
      parsers[name] = (given) => member.parse(given === undefined ? member.default : given);
    }
    const members = Object.entries(fields).map(([name, member]) => `${name}: ${member.expects}`);
    const schema = { type: "object", properties, additionalProperties: false };
    return valueField({ doc }, `{ ${members.join("; ")} }`, schema, (given) => parseRecord(given, parsers));
  },
  group: ({ doc, fields }: { doc: string; fields: Fields }): GroupField => ({ kind: "group", doc, fields }),
};

/** Declares config fields, such as `field.number({ default: 3, min: 0, doc: "Clipping threshold." })`. */
export const field = builders as unknown as FieldBuilders;
