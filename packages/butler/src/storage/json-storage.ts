import { randomUUID } from "node:crypto";
import { messageOf, readTextFile, readYamlFile, UserError } from "@skyloom/base";
import type { StorageClass } from "./storage-class.ts";

const MAX_JSON_BYTES = 500 * 2 ** 20;
const STRING_OR_NON_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|-?Infinity)/g;

/** JSON in which NaN and the infinities are written bare, as Python writes them, rather than turned into null. */
export function stringifyJson(value: unknown): string {
  let marker: string | undefined;
  const text: string | undefined = JSON.stringify(value, (key, item: unknown) => {
    if (typeof item === "number" && !Number.isFinite(item)) {
      marker ??= randomUUID();
      return `${marker}${item}`;
    }
    if (typeof item === "bigint" || item instanceof Map || item instanceof Set) {
      const hint = "Use plain objects, arrays, numbers and strings, or a Table.";
      throw new UserError(`JSON cannot hold the ${item.constructor.name} at "${key}".`, { hint });
    }
    return ArrayBuffer.isView(item) ? Array.from(item as Uint8Array) : item;
  });
  if (text === undefined) throw new UserError(`JSON cannot hold ${typeof value}.`);
  return marker ? text.replace(new RegExp(`"${marker}([-A-Za-z]+)"`, "g"), "$1") : text;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const marker = randomUUID();
    const marked = text.replace(STRING_OR_NON_FINITE, (match, bare) => (bare ? `"${marker}${bare}"` : match));
    if (marked === text) throw error;
    const isMarked = (item: unknown): item is string => typeof item === "string" && item.startsWith(marker);
    return JSON.parse(marked, (_key, item) => (isMarked(item) ? Number(item.slice(marker.length)) : item));
  }
}

export const jsonStorage: StorageClass = {
  name: "Json",
  extension: ".json",
  write: (value) => `${stringifyJson(value)}\n`,
  async read(path) {
    // Rubin keeps its dictionaries as YAML, and an import leaves them so.
    if (/\.ya?ml$/.test(path)) return (await readYamlFile(path)).value;
    const text = readTextFile(path, MAX_JSON_BYTES);
    try {
      return parseJson(text);
    } catch (error) {
      throw new UserError(`this is not valid JSON: ${messageOf(error)}.`, { where: path });
    }
  },
};
