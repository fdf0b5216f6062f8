import { UserError } from "@skyloom/base";
import type { Table } from "./table.ts";

/** Names for a file's columns: a missing one becomes `col3`, and a repeated one `name_2`. */
export function uniqueNames(names: readonly string[]): string[] {
  const given = new Set(names);
  const taken = new Set<string>();
  return names.map((original, index) => {
    const base = original || `col${index + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name) || (name !== original && given.has(name)); copy++) name = `${base}_${copy}`;
    taken.add(name);
    return name;
  });
}

const loosely = (name: string): string => name.toLowerCase().replace(/(?<=.)[\s_-]+/g, "");

/**
 * The column for the first of `candidates` that the table has. An exact name or alias wins; otherwise letter case,
 * blanks, hyphens and underscores do not count.
 */
export function findColumn(table: Table, candidates: readonly string[]): string | undefined {
  for (const candidate of candidates) {
    if (table.has(candidate)) return candidate;
    const matches = table.columnNames.filter((name) => loosely(name) === loosely(candidate));
    if (matches.length === 1) return matches[0];
    if (matches.length > 1) {
      throw new UserError(`the columns "${matches.join('" and "')}" could each be "${candidate}".`, {
        hint: "Rename one of them.",
      });
    }
  }
  return undefined;
}
