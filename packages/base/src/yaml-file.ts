import type { Document, LineCounter, Tags, YAMLError } from "yaml";
import { messageOf, UserError } from "./errors.ts";
import { readTextFile } from "./text.ts";

const DEFAULT_MAX_BYTES = 4 * 2 ** 20;
const MAX_DEPTH = 64;
const MAX_ALIASES = 1000;

export type KeyPath = readonly (string | number)[];

export interface YamlFile {
  /** The content as plain data; null for an empty file. */
  readonly value: unknown;
  /** `file:line` of the entry at `path`, or of its nearest ancestor. */
  where(path?: KeyPath): string;
}

interface YamlOptions {
  /** How messages name the file. Its path by default. */
  readonly name?: string;
  readonly maxBytes?: number;
  readonly customTags?: Tags;
}

const HINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "Indent with spaces: YAML does not allow tabs.",
  DUPLICATE_KEY: "This key is given twice. Keep one.",
  MULTIPLE_DOCS: "Keep one YAML document in the file: remove the extra --- line.",
};

/** Reads one YAML document, saved in any form that `decodeText` reads. */
export async function readYamlFile(path: string, options: YamlOptions = {}): Promise<YamlFile> {
  return parseYaml(readTextFile(path, options.maxBytes ?? DEFAULT_MAX_BYTES), options.name ?? path, options.customTags);
}

export async function parseYaml(text: string, name: string, customTags?: Tags): Promise<YamlFile> {
  const { default: yaml } = await import("yaml");
  // Text pasted from a web page or a word processor is spaced with no-break spaces.
  const source = text.replace(/^[ \u00a0]*(?:-\u00a0)?|:\u00a0/gm, (run) => run.replaceAll("\u00a0", " "));
  refuseDeepNesting(source, name);
  const lines = new yaml.LineCounter();
  const document = yaml.parseDocument(source, {
    lineCounter: lines,
    prettyErrors: false,
    logLevel: "error",
    merge: true,
    customTags,
  });
  const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  if (fault) throw syntaxError(fault, lines, name);
  const value = toPlainData(document, name);

  function where(path: KeyPath = []): string {
    let node: unknown = document.contents;
    let offset: number | undefined;
    for (const key of path) {
      if (yaml.isAlias(node)) node = node.resolve(document);
      const pair = yaml.isMap(node) ? node.items.find((item) => String(item.key) === String(key)) : undefined;
      node = yaml.isSeq(node) ? node.items[Number(key)] : pair?.value;
      const marker = pair?.key ?? node;
      if (!yaml.isNode(marker)) break;
      offset = marker.range?.[0];
    }
    return offset === undefined ? name : `${name}:${lines.linePos(offset).line}`;
  }
  return { value, where };
}

function tooDeep(where: string): UserError {
  return new UserError(`the YAML is nested more than ${MAX_DEPTH} levels deep.`, { where, hint: "Flatten it." });
}

/** A quick look before parsing, since the parser recurses. `checkDepth` makes the exact check afterwards. */
function refuseDeepNesting(source: string, name: string): void {
  if (new RegExp(`(?:[[{] *|- +){${4 * MAX_DEPTH}}`).test(source.replace(/#.*/g, ""))) throw tooDeep(name);
}

function checkDepth(value: unknown, depth: number, name: string): void {
  if (!Array.isArray(value) && !isMapping(value)) return;
  if (depth > MAX_DEPTH) throw tooDeep(name);
  for (const item of Object.values(value)) checkDepth(item, depth + 1, name);
}

function toPlainData(document: Document, name: string): unknown {
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (error) {
    throw new UserError(`the YAML cannot be expanded: ${messageOf(error)}.`, {
      where: name,
      hint: `Define each anchor before its alias, and use at most ${MAX_ALIASES} aliases.`,
    });
  }
  checkDepth(value, 1, name);
  return value;
}

function syntaxError(fault: YAMLError, lines: LineCounter, name: string): UserError {
  if (fault.code === "RESOURCE_EXHAUSTION") return tooDeep(name);
  return new UserError(`this is not valid YAML: ${fault.message}.`, {
    where: `${name}:${lines.linePos(fault.pos[0]).line}`,
    hint: HINTS[fault.code] ?? "Check the indentation, colons and quotes here. Start a title or a comment with #.",
  });
}

/** Whether `value` is plain key-value data, as a YAML mapping or a JSON object gives. */
export function isMapping(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}
