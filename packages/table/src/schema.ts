import { suggest, UserError } from "@skyloom/base";
import type { Field } from "./column.ts";

/** Other names for columns. An alias also stands for a prefix: with `a` for `b`, `a_x` is `b_x`. */
export type Aliases = Readonly<Record<string, string>>;

const MAX_ALIAS_DEPTH = 16;

function globToPattern(glob: string): RegExp {
  const escaped = glob.replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "s");
}

/** The names, types, units and docs of a table's columns. */
export class Schema {
  readonly fields: readonly Field[];
  readonly aliases: Aliases;
  readonly #byName: ReadonlyMap<string, Field>;

  constructor(fields: readonly Field[], aliases: Aliases = {}) {
    this.fields = fields.map(({ name, type, unit, doc, width }) => ({ name, type, unit, doc, width }));
    this.aliases = aliases;
    this.#byName = new Map(this.fields.map((field) => [field.name, field]));
  }

  /** The column that `name` is, or is an alias of. */
  resolve(name: string): string | undefined {
    let current: string | undefined = name;
    for (let depth = 0; current !== undefined && depth < MAX_ALIAS_DEPTH; depth++) {
      if (this.#byName.has(current)) return current;
      current = this.#replaceLongestAlias(current);
    }
    return undefined;
  }

  /** The field of this name or alias; an error, with a suggestion, if there is none. */
  find(name: string): Field {
    const field = this.#byName.get(this.resolve(name) ?? name);
    if (field) return field;
    throw new UserError(`the table has no column "${name}".`, { hint: suggest(name, this.#byName.keys()) });
  }

  /** The fields whose name or alias matches a pattern with `*` and `?`, keyed by the name that matched. */
  extract(glob: string): Record<string, Field> {
    const pattern = globToPattern(glob);
    const names = [...this.#byName.keys(), ...this.#aliasedNames()].filter((name) => pattern.test(name));
    return Object.fromEntries(names.map((name) => [name, this.find(name)]));
  }

  #replaceLongestAlias(name: string): string | undefined {
    for (let end = name.length; end > 0; end = name.lastIndexOf("_", end - 1)) {
      const prefix = name.slice(0, end);
      if (Object.hasOwn(this.aliases, prefix)) return this.aliases[prefix] + name.slice(end);
    }
    return undefined;
  }

  #aliasedNames(): string[] {
    const names = [...this.#byName.keys()];
    const candidates = Object.entries(this.aliases).flatMap(([alias, target]) => [
      alias,
      ...names.filter((name) => name.startsWith(`${target}_`)).map((name) => alias + name.slice(target.length)),
    ]);
    return candidates.filter((name) => this.resolve(name) !== undefined);
  }
}
