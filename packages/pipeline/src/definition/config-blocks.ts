import { resolve } from "node:path";
import { isMapping, readTextFile, suggest, UserError } from "@skyloom/base";
import type { Origin, Override, TaskClass } from "@skyloom/task";
import { refusePython } from "./python-block.ts";
import { YamlNode } from "./yaml-node.ts";

const MAX_FILE_DEPTH = 16;
const PARAMETER = /^parameters\.([\w-]+)$/;

export interface Parameter {
  readonly value: unknown;
  readonly origin: Origin;
}

type Parameters = ReadonlyMap<string, Parameter>;

/** Turns the `config:` blocks of one task into overrides. A block's files apply before its own values. */
export async function overridesOf(
  blocks: readonly YamlNode[],
  taskClass: TaskClass,
  parameters: Parameters,
  depth = 0,
): Promise<Override[]> {
  const overrides: Override[] = [];
  for (const block of blocks) {
    const values = new Map(block.entries());
    const takeKeyword = (key: string): YamlNode | undefined => {
      const node = key in taskClass.fields ? undefined : values.get(key);
      if (node) values.delete(key);
      return node;
    };
    const python = takeKeyword("python");
    if (python) refusePython(python, String(python.value));
    for (const file of takeKeyword("file")?.items() ?? []) {
      const path = resolve(file.origin.folder, file.text().replaceAll("\\", "/"));
      if (path.endsWith(".py")) refusePython(file, readTextFile(path));
      if (depth === MAX_FILE_DEPTH) {
        file.refuse(`config files name each other more than ${MAX_FILE_DEPTH} deep.`, "Check for a cycle.");
      }
      overrides.push(...(await overridesOf([await YamlNode.read(path)], taskClass, parameters, depth + 1)));
    }
    const value = Object.fromEntries([...values].map(([key, node]) => [key, substitute(node, parameters)]));
    overrides.push({ path: "", value, origin: (keys) => originWithin(block, keys, parameters) });
  }
  return overrides;
}

function parameterAt(node: YamlNode, parameters: Parameters): Parameter | undefined {
  const name = typeof node.value === "string" ? PARAMETER.exec(node.value)?.[1] : undefined;
  if (name === undefined) return undefined;
  const parameter = parameters.get(name);
  if (parameter) return parameter;
  throw new UserError(`there is no parameter "${name}".`, {
    where: node.origin.where,
    hint: suggest(name, parameters.keys()),
  });
}

function substitute(node: YamlNode, parameters: Parameters): unknown {
  if (Array.isArray(node.value)) return node.items().map((item) => substitute(item, parameters));
  if (isMapping(node.value)) {
    return Object.fromEntries(node.entries().map(([key, entry]) => [key, substitute(entry, parameters)]));
  }
  const parameter = parameterAt(node, parameters);
  return parameter ? parameter.value : node.value;
}

/** A value that comes from a parameter was set where the parameter was. */
function originWithin(block: YamlNode, keys: readonly string[], parameters: Parameters): Origin {
  let node = block;
  for (const key of keys) {
    node = node.child(key);
    const parameter = parameterAt(node, parameters);
    if (parameter) return parameter.origin;
  }
  return node.origin;
}
