import { homedir } from "node:os";
import { posix, resolve, sep } from "node:path";
import { explainFileError, UserError } from "@skyloom/base";
import type { DataId, DimensionValue } from "../dimensions/data-id.ts";
import type { DimensionElement } from "../dimensions/element.ts";
import type { Universe } from "../dimensions/universe.ts";
import { toDimensionValue } from "../dimensions/values.ts";
import { escapeRegExp } from "../query/glob.ts";

const MAX_PIECES = 64;

/** A placeholder, which may have a Python format such as `{visit:06d}`; a wildcard; or plain text. */
const PIECE = /\{(\w+)(?::[^{}]*)?\}|\*\*\/|[*?]|[^{*?]+|\{/g;
const WILDCARDS: Readonly<Record<string, string>> = { "**/": "(?:.*?/)?", "*": "[^/]*?", "?": "[^/]" };

interface Piece {
  readonly text: string;
  readonly dimension?: DimensionElement;
}

/** A path such as `raw/{instrument}/{visit}/{detector}.json`, which both finds files and gives their data IDs. */
export class FilePattern {
  /** Those that the placeholders name, in order. */
  readonly dimensions: readonly DimensionElement[];
  /** The folders before the first placeholder or wildcard. */
  readonly #base: string;
  readonly #pieces: readonly Piece[];

  constructor(
    private readonly text: string,
    universe: Universe,
  ) {
    // The pattern is typed in quotes, so the shell has not expanded a leading ~.
    const path = text.replace(/^~(?=\/)/, homedir).replaceAll(sep, "/");
    const baseLength = path.lastIndexOf("/", path.search(/\{\w+[:}]|[*?]|$/)) + 1;
    this.#base = path.slice(0, baseLength);
    this.#pieces = [...posix.normalize(path.slice(baseLength)).matchAll(PIECE)].map(([piece, name]) => ({
      text: piece,
      dimension: name === undefined ? undefined : universe.dimension(name),
    }));
    if (this.#pieces.length > MAX_PIECES) throw new UserError(`the pattern has more than ${MAX_PIECES} parts.`);
    this.dimensions = [...new Set(this.#pieces.flatMap(({ dimension }) => dimension ?? []))];
  }

  /** The files that match, in order of name. Hidden files are passed over. */
  async find(): Promise<{ path: string; dataId: DataId }[]> {
    const { default: fastGlob } = await import("fast-glob");
    const globOf = ({ text, dimension }: Piece): string => {
      if (dimension) return "*";
      return Object.hasOwn(WILDCARDS, text) ? text : fastGlob.posix.escapePath(text);
    };
    // Two placeholders side by side must not become the `**` that crosses folders.
    const glob = this.#pieces
      .map(globOf)
      .filter((part, index, parts) => part !== "*" || parts[index - 1] !== "*")
      .join("");
    let names: string[];
    try {
      names = fastGlob.sync(glob, { cwd: resolve(this.#base), braceExpansion: false, extglob: false }).sort();
    } catch (error) {
      throw explainFileError(error);
    }
    if (names.length === 0) {
      throw new UserError("no file matches this pattern.", {
        where: this.text,
        hint: "Check the path, and quote the pattern so that the shell leaves it alone.",
      });
    }
    const matcher = this.#matcher();
    return names.map((name) => ({ path: this.#base + name, dataId: this.#dataIdOf(name, matcher) }));
  }

  #matcher(): RegExp {
    const seen = new Set<DimensionElement>();
    const parts = this.#pieces.map(({ text, dimension }) => {
      if (!dimension) return Object.hasOwn(WILDCARDS, text) ? WILDCARDS[text] : escapeRegExp(text);
      if (seen.has(dimension)) return `\\k<${dimension.name}>`;
      seen.add(dimension);
      return `(?<${dimension.name}>${dimension.keyType === "integer" ? "-?\\d+" : "[^/]+"})`;
    });
    return new RegExp(`^${parts.join("")}$`, "s");
  }

  #dataIdOf(name: string, matcher: RegExp): DataId {
    const match = matcher.exec(name);
    const where = this.#base + name;
    if (!match) {
      const integers = this.dimensions
        .filter(({ keyType }) => keyType === "integer")
        .map((dimension) => dimension.name);
      throw new UserError(`this file's path does not fit ${this.text}.`, {
        where,
        hint: `Whole numbers are needed for: ${integers.join(", ") || "none"}. A repeated placeholder must repeat its value.`,
      });
    }
    const dataId: Record<string, DimensionValue> = {};
    try {
      for (const dimension of this.dimensions)
        dataId[dimension.name] = toDimensionValue(dimension, match.groups?.[dimension.name]);
    } catch (error) {
      throw error instanceof UserError ? new UserError(error.message, { where }) : error;
    }
    return dataId;
  }
}
