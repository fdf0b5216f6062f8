import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import {
  explainFileError,
  isMapping,
  readTextFile,
  readYamlFile,
  suggest,
  UserError,
  writeFileAtomic,
} from "@skyloom/base";
import { isPostgresAddress, parsePostgresAddress } from "../registry/postgres-address.ts";

export const SETTINGS_FILE = "skyloom.yaml";
export const DIMENSIONS_FILE = "dimensions.yaml";
export const SQLITE_FILE = "registry.sqlite3";

const KEYS = ["registry", "plugins"];
const MAX_SETTINGS_BYTES = 2 ** 20;

export interface RepoSettings {
  /** A SQLite file, relative to the repo, or a PostgreSQL address. */
  readonly registry: string;
  /** Files or packages that give the repo's storage classes. */
  readonly plugins: readonly string[];
  /** A key that this release does not know. It is reported only once the format is known not to be newer. */
  readonly unknownKeyError?: UserError;
}

export async function readSettings(root: string): Promise<RepoSettings> {
  const path = join(root, SETTINGS_FILE);
  if (!existsSync(path)) throw notARepo(root);
  const { value, where } = await readYamlFile(path, { maxBytes: MAX_SETTINGS_BYTES });
  if (!isMapping(value)) throw new UserError("expected lines of the form `key: value`.", { where: path });
  const { registry = SQLITE_FILE } = value;
  const plugins = [value.plugins ?? []].flat();
  if (typeof registry !== "string")
    throw new UserError("registry must be a file or an address.", { where: where(["registry"]) });
  if (!plugins.every((plugin) => typeof plugin === "string")) {
    throw new UserError("plugins must be a list of files or packages.", { where: where(["plugins"]) });
  }
  if (isPostgresAddress(registry) && parsePostgresAddress(registry).hasPassword) {
    throw new UserError("the registry's address has a password in it.", {
      where: where(["registry"]),
      hint: "Take it out, and put it in PGPASSWORD or ~/.pgpass.",
    });
  }
  const unknown = Object.keys(value).find((key) => !KEYS.includes(key));
  if (unknown === undefined) return { registry, plugins };
  const unknownKeyError = new UserError(`unknown key "${unknown}".`, {
    where: where([unknown]),
    hint: suggest(unknown, KEYS),
  });
  return { registry, plugins, unknownKeyError };
}

/** Writes a repo's settings from those at `sourcePath`, with another registry. Comments are kept. */
export async function writeSettings(root: string, sourcePath: string, registry: string): Promise<void> {
  const { default: yaml } = await import("yaml");
  const document = yaml.parseDocument(readTextFile(sourcePath, MAX_SETTINGS_BYTES));
  document.set("registry", registry);
  writeFileAtomic(join(root, SETTINGS_FILE), document.toString({ lineWidth: 0 }));
}

function notARepo(root: string): unknown {
  const hint = `Name the folder that \`skyloom init\` made, or make one: skyloom init ${root}`;
  try {
    if (!statSync(root, { throwIfNoEntry: false })) {
      return new UserError("there is no repo here: the folder does not exist.", { where: root, hint });
    }
  } catch (error) {
    return explainFileError(error, root);
  }
  const enclosing = enclosingRepo(dirname(resolve(root)));
  if (enclosing)
    return new UserError("this is inside a repo, but is not the repo.", {
      where: root,
      hint: `Name its folder: ${enclosing}`,
    });
  if (statSync(root).isDirectory())
    return new UserError(`this folder is not a repo: it has no ${SETTINGS_FILE}.`, { where: root, hint });
  const isRubin = basename(root) === "butler.yaml";
  return new UserError("this is a file, not a repo.", {
    where: root,
    hint: isRubin
      ? "To bring in a Rubin repo, export it and use `skyloom import`."
      : "The repo's folder comes first, before any file.",
  });
}

function enclosingRepo(folder: string): string | undefined {
  if (existsSync(join(folder, SETTINGS_FILE))) return folder;
  return dirname(folder) === folder ? undefined : enclosingRepo(dirname(folder));
}
