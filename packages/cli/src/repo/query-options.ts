import { isMapping, messageOf } from "@skyloom/base";
import type { Butler, Query } from "@skyloom/butler";
import { type Command, InvalidArgumentError, Option } from "commander";
import { collect } from "../command.ts";

export interface WhereFlags {
  readonly where?: string[];
  readonly id?: string[];
  readonly bind?: Record<string, unknown>;
}

export interface SelectionFlags extends WhereFlags {
  readonly collections?: string[];
}

/** The parser of an option that takes names apart by commas, and may be given many times. */
export function collectNames(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...value.split(",").map((name) => name.trim())];
}

function parseBind(text: string): Record<string, unknown> {
  const example = `Write a JSON object, such as '{"visits": [1, 2]}'.`;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InvalidArgumentError(`${messageOf(error)}. ${example}`);
  }
  if (isMapping(value)) return value;
  throw new InvalidArgumentError(example);
}

export const collectionsOption = (): Option =>
  new Option("--collections <names>", "where to search, in order (default: main)").argParser(collectNames);

export const storagePluginOption = (): Option =>
  new Option("--plugin <file|package>", "a plugin that defines the storage class; may be repeated").argParser(collect);

export function addWhereOptions(command: Command): Command {
  return command
    .option("-d, --where <query>", "use only the data that match; if repeated, all must match", collect)
    .option("--bind <json>", "the values of the query's :names", parseBind)
    .option("--id <values>", "another way to write --where, such as visit=1..5^9 ccd=0..8", collect);
}

export async function readWhere(
  { where = [], id = [], bind }: WhereFlags,
  butler: Butler,
): Promise<Pick<Query, "where" | "bind">> {
  const { idsToWhere } = await import("@skyloom/butler");
  const parts = [
    ...where,
    idsToWhere(
      id.map((words) => [words]),
      butler.universe,
    ),
  ].filter((part) => part.trim() !== "");
  return { where: parts.length > 1 ? parts.map((part) => `(${part})`).join(" AND ") : parts[0], bind };
}
