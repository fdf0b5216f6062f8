import { type Field, type Fields, isPipelineTaskClass, type JsonSchema, type TaskClass } from "@skyloom/task";
import { MAX_CYCLES, RESOURCE_FIELDS } from "./parse-task.ts";

type Properties = Record<string, JsonSchema>;

const TEXT = { type: "string" };
const PARAMETER = { type: "string", pattern: "^parameters\\." };

const mapping = (properties: Properties, required: string[] = []): JsonSchema => ({
  type: "object",
  properties,
  required,
  additionalProperties: false,
});
const byName = (value: JsonSchema): JsonSchema => ({ type: "object", additionalProperties: value });
const oneOrMany = (item: JsonSchema): JsonSchema => ({ anyOf: [item, { type: "array", items: item }] });
const described = (description: string, schema: JsonSchema): JsonSchema => ({ description, ...schema });

/** The keys under a field. Plugins can retarget subtasks and add registry entries, so other keys may be right too. */
function childProperties(field: Exclude<Field, { kind: "value" }>): Properties {
  if (field.kind === "group") return fieldProperties(field.fields);
  if (field.kind === "subtask") return { target: described(field.doc, TEXT), ...fieldProperties(field.target.fields) };
  const { registry } = field;
  const name = { anyOf: [{ enum: registry.names() }, TEXT] };
  const entries = registry.names().map((entry) => {
    const { doc, fields } = registry.get(entry);
    return [entry, { kind: "group", doc, fields }];
  });
  const choice: Properties = typeof field.default === "string" ? { name } : { names: oneOrMany(name) };
  return { ...choice, ...fieldProperties(Object.fromEntries(entries)) };
}

/** Each field under its own name and, so that both spellings complete, under its dotted name. */
function fieldProperties(fields: Fields): Properties {
  const properties: Properties = {};
  for (const [name, field] of Object.entries(fields)) {
    if (field.kind === "value") {
      const deprecated = field.deprecated === undefined ? undefined : true;
      properties[name] = { description: field.deprecated ?? field.doc, deprecated, anyOf: [field.schema, PARAMETER] };
      continue;
    }
    const children = Object.entries(childProperties(field));
    const direct = children.filter(([key]) => !key.includes("."));
    properties[name] = { description: field.doc, type: "object", properties: Object.fromEntries(direct) };
    for (const [key, child] of children) properties[`${name}.${key}`] = child;
  }
  return properties;
}

function configSchema(taskClass: TaskClass): JsonSchema {
  const properties = {
    file: described("YAML files of config values.", oneOrMany(TEXT)),
    ...fieldProperties(taskClass.fields),
  };
  const underKnownField = `^(${Object.keys(taskClass.fields).join("|")})\\.`;
  return oneOrMany({ ...mapping(properties), patternProperties: { [underKnownField]: true } });
}

function taskSchema(names: readonly string[]): JsonSchema {
  const className = described("A built-in task, ./file.ts#Name or package#Name.", { anyOf: [{ enum: names }, TEXT] });
  const anyConfig = oneOrMany({ type: "object" });
  const resources = Object.entries(RESOURCE_FIELDS).map(([name, { doc, schema }]) => [name, described(doc, schema)]);
  const declaration = mapping({
    class: className,
    config: described("Config values, by field name.", anyConfig),
    overrides: described(
      "Config for some data IDs only.",
      oneOrMany(mapping({ where: TEXT, config: anyConfig }, ["where", "config"])),
    ),
    resources: mapping(Object.fromEntries(resources)),
    repeat: described(
      "Runs one quantum for each cycle.",
      mapping({ until: TEXT, max: MAX_CYCLES.schema }, ["until", "max"]),
    ),
  });
  const configByClass = names.map((name, index) => {
    const config = { $ref: `#/definitions/config${index}` };
    return {
      if: { properties: { class: { const: name } }, required: ["class"] },
      // biome-ignore lint/suspicious/noThenProperty: JSON Schema's keyword
      then: { properties: { config, overrides: { items: { properties: { config } } } } },
    };
  });
  return { anyOf: [className, { ...declaration, allOf: configByClass }] };
}

/** A JSON Schema for pipeline files, which knows the config fields of `tasks`, by the names that pipelines give them. */
export function pipelineSchema(tasks: ReadonlyMap<string, TaskClass>): JsonSchema {
  const runnable = [...tasks].filter(([, taskClass]) => isPipelineTaskClass(taskClass));
  const names = oneOrMany(TEXT);
  const flag = { type: "boolean" };
  const importKeys = {
    location: TEXT,
    include: names,
    exclude: names,
    instrument: TEXT,
    importContracts: flag,
    importSteps: flag,
  };
  const step = mapping({ label: TEXT, dimensions: names, sharding_dimensions: names }, ["label"]);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "skyloom pipeline",
    ...mapping({
      description: TEXT,
      instrument: described("Runs on this instrument's data only.", TEXT),
      plugins: described("Files or packages to load, for what they register.", names),
      parameters: described("Values that configs use as parameters.NAME.", { type: "object" }),
      imports: described(
        "Pipelines whose tasks this one takes in.",
        oneOrMany({ anyOf: [TEXT, mapping(importKeys, ["location"])] }),
      ),
      tasks: described("Tasks, by label.", byName(taskSchema(runnable.map(([name]) => name)))),
      subsets: described(
        "Named groups of labels.",
        byName({ anyOf: [names, mapping({ subset: names, description: TEXT })] }),
      ),
      steps: described("Subsets that can be run one after another.", oneOrMany({ anyOf: [TEXT, step] })),
      contracts: described(
        "Conditions on the tasks' configs.",
        oneOrMany({ anyOf: [TEXT, mapping({ contract: TEXT, msg: TEXT }, ["contract"])] }),
      ),
    }),
    definitions: Object.fromEntries(
      runnable.map(([, taskClass], index) => [`config${index}`, configSchema(taskClass)]),
    ),
  };
}
