import { dirname, isAbsolute, relative } from "node:path";
import {
  isMapping,
  type KeyPath,
  matchName,
  packagePath,
  readYamlFile,
  suggest,
  UserError,
  type YamlFile,
} from "@skyloom/base";
import type { Origin } from "@skyloom/task";

/** A path as short as it can be said: from the working folder, or from skyloom's own if it ships with it. */
export function displayPath(path: string): string {
  if (dirname(path) === packagePath("pipelines")) return relative(packagePath(), path);
  const short = relative(process.cwd(), path);
  return short.startsWith("..") || isAbsolute(short) ? path : short;
}

/** A value in a YAML file that knows where it is, so that each check of its shape can say so. */
export class YamlNode {
  private constructor(
    readonly value: unknown,
    private readonly file: YamlFile,
    private readonly folder: string,
    private readonly keys: KeyPath,
  ) {}

  static of(file: YamlFile, path: string): YamlNode {
    return new YamlNode(file.value, file, dirname(path), []);
  }

  static async read(path: string): Promise<YamlNode> {
    return YamlNode.of(await readYamlFile(path, { name: displayPath(path) }), path);
  }

  get origin(): Origin {
    return this.originOf([]);
  }

  originOf(keys: KeyPath): Origin {
    return { where: this.file.where([...this.keys, ...keys]), folder: this.folder };
  }

  refuse(what: string, hint?: string): never {
    throw new UserError(what, { where: this.origin.where, hint });
  }

  child(key: string | number): YamlNode {
    const value = (this.value as Record<string | number, unknown> | null)?.[key];
    return new YamlNode(value, this.file, this.folder, [...this.keys, key]);
  }

  /** A mapping's entries. An empty value counts as an empty mapping. */
  entries(): [string, YamlNode][] {
    if (this.value === null || this.value === undefined) return [];
    if (!isMapping(this.value)) this.refuse(`${this.name} must be a mapping.`, "Write name: value, one to a line.");
    return Object.keys(this.value).map((key) => [key, this.child(key)]);
  }

  /** A mapping with only these keys, which may be in any letter case. */
  fields<Key extends string>(allowed: readonly Key[]): Partial<Record<Key, YamlNode>> {
    const found: Partial<Record<Key, YamlNode>> = {};
    for (const [typed, node] of this.entries()) {
      const key =
        matchName(typed, allowed) ?? node.refuse(`unknown key "${typed}" in ${this.name}.`, suggest(typed, allowed));
      if (found[key]) node.refuse(`"${key}" is given twice in ${this.name}.`, "Keep one.");
      if (node.value !== null) found[key] = node;
    }
    return found;
  }

  /** A list's items. A single value counts as a list of one. */
  items(): YamlNode[] {
    return Array.isArray(this.value) ? this.value.map((_, index) => this.child(index)) : [this];
  }

  text(): string {
    if (typeof this.value === "object" || this.value === undefined) this.refuse(`${this.name} must be text.`);
    return String(this.value).trim();
  }

  private get name(): string {
    const key = this.keys.findLast((candidate) => typeof candidate === "string");
    return key === undefined ? "the file" : `"${key}"`;
  }
}
