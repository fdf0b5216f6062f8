import { isMapping } from "@skyloom/base";
import { field, type Resources, type ValueField } from "@skyloom/task";
import type { ConditionalConfig, TaskDeclaration } from "./declaration.ts";
import type { Repeat } from "./pipeline.ts";
import type { YamlNode } from "./yaml-node.ts";

export const RESOURCE_FIELDS: Readonly<Record<keyof Resources, ValueField<number>>> = {
  memoryMb: field.number({ above: 0, doc: "The memory that a quantum may use. It fails past this." }),
  timeoutSeconds: field.number({ above: 0, max: 2e6, doc: "How long a quantum may run." }),
  cpus: field.integer({ min: 1, doc: "The cores that a quantum keeps busy." }),
  retries: field.integer({ min: 0, max: 100, doc: "How many more times a failed quantum is tried." }),
};

export const MAX_CYCLES: ValueField<number> = field.integer({ min: 1, max: 1000, doc: "The most cycles to run." });

export function readValue<T>(node: YamlNode, name: string, type: ValueField<T>): T {
  try {
    return type.parse(node.value);
  } catch {
    return node.refuse(`${name} must be ${type.expects}, not ${JSON.stringify(node.value)}.`);
  }
}

export function checkLabel(label: string, node: YamlNode): void {
  if (/^[A-Za-z_][\w-]{0,99}$/.test(label) && label !== "parameters") return;
  node.refuse(
    `"${label}" cannot be a label.`,
    'Use up to 100 letters, digits, _ and -, a letter first, and not "parameters".',
  );
}

export function parseTask(node: YamlNode): TaskDeclaration {
  if (!isMapping(node.value)) {
    if (typeof node.value !== "string")
      node.refuse("a task needs a class.", "Write label: TaskName, or class: under it.");
    return { node, className: node, blocks: [], overrides: [], resources: {} };
  }
  for (const [key, entry] of node.entries()) {
    if (key in RESOURCE_FIELDS) entry.refuse(`"${key}" is a resource.`, `Write resources: { ${key}: ${entry.value} }.`);
  }
  const keys = node.fields(["class", "config", "overrides", "resources", "repeat"]);
  return {
    node,
    className: keys.class,
    blocks: keys.config?.items() ?? [],
    overrides: keys.overrides?.items().map(parseOverride) ?? [],
    resources: keys.resources ? parseResources(keys.resources) : {},
    repeat: keys.repeat && parseRepeat(keys.repeat),
  };
}

function parseOverride(node: YamlNode): ConditionalConfig {
  const { where, config } = node.fields(["where", "config"]);
  if (!where || !config) {
    node.refuse(
      "an override needs both where and config.",
      `Write - { where: "band = 'g'", config: { field: value } }.`,
    );
  }
  return { query: where, blocks: config.items() };
}

function parseResources(node: YamlNode): Resources {
  const given = node.fields(Object.keys(RESOURCE_FIELDS));
  const resources: Record<string, number> = {};
  for (const [name, type] of Object.entries(RESOURCE_FIELDS)) {
    if (given[name]) resources[name] = readValue(given[name], name, type);
  }
  return resources;
}

function parseRepeat(node: YamlNode): Repeat {
  const { until, max } = node.fields(["until", "max"]);
  if (!until || !max) node.refuse("repeat needs both until and max.", "Write repeat: { until: converged, max: 10 }.");
  return { until: until.text(), max: readValue(max, "max", MAX_CYCLES) };
}
